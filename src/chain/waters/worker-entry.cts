// Piscina loads its file with `require`, and Node 20 aborts if a thread is stopped while requiring an ES module.
const loading = import("./worker.js");

export = async (task: unknown): Promise<unknown> => {
  const { default: solveInThread } = await loading;
  return solveInThread(task as Parameters<typeof solveInThread>[0]);
};
