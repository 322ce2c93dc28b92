// Piscina loads its file with `require`, and Node 20 aborts if a thread is stopped while requiring an ES module.
const loading = import("./read-worker.js");

export = async (inputs: unknown): Promise<unknown> => {
  const { default: readInThread } = await loading;
  return readInThread(inputs as Parameters<typeof readInThread>[0]);
};
