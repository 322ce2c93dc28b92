import { workerData } from "piscina";
import { DataError } from "../common/errors.js";
import { type BlockResult, BlockSolver, type BlockTask, type CollocationSetup } from "../stages/collocate/block.js";

let solver: BlockSolver | undefined;

/** An error loses its class between threads, so a fault of the data comes back as its message. */
export default function solveBlocks(tasks: BlockTask[]): BlockResult[] | string {
  try {
    return tasks.map((task) => {
      solver ??= new BlockSolver(workerData as CollocationSetup);
      return solver.solve(task);
    });
  } catch (error) {
    if (error instanceof DataError) return error.message;
    throw error;
  }
}
