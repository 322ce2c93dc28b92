// Piscina loads its file with `require`, and Node 20 aborts if a thread is stopped while requiring an ES module.
const loading = import("./collocate-worker.js");

export = async (task: unknown): Promise<unknown> => {
  const { default: solveBlock } = await loading;
  return solveBlock(task as Parameters<typeof solveBlock>[0]);
};
