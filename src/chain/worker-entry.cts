// Piscina loads its file with `require`, and Node 20 aborts if a thread is stopped while requiring an ES module.
const loading = import("./collocate-worker.js");

export = async (tasks: unknown): Promise<unknown> => {
  const { default: solveBlocks } = await loading;
  return solveBlocks(tasks as Parameters<typeof solveBlocks>[0]);
};
