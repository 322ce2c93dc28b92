import { DataError } from "../../common/errors.js";
import { type Check, type GridLayout, MOST_GRID_NODES, type Validation } from "../../model/grid.js";
import type { GridPart, Part } from "../../model/shard.js";
import type { Source } from "../decoding/source.js";
import { columnBytes, copyColumn, required } from "./columns.js";
import { decodeStream, type ItemDecoder } from "./frame-reader.js";
import { encodeStream } from "./frame-writer.js";
import { altistream } from "./generated/messages.js";

const MESSAGE_NODES = 16_384;

/** Each node has the geoid, its error, gravity and its error. */
const NODE_VALUES = 4;

export function encodeGridPart(given: GridPart): AsyncGenerator<Uint8Array> {
  const { part, layout, settings, validation, checks, nodes, values } = given;
  function* pieces(): Generator<altistream.GridPiece.$Properties> {
    yield {
      head: { part, ...layout, nodeCount: nodes.length, settingsJson: JSON.stringify(settings), validation, checks },
    };
    for (let start = 0; start < nodes.length; start += MESSAGE_NODES) {
      const end = start + MESSAGE_NODES;
      yield {
        nodes: columnBytes(nodes.subarray(start, end)),
        values: columnBytes(values.subarray(NODE_VALUES * start, NODE_VALUES * end)),
      };
    }
  }
  return encodeStream("grid part", pieces(), (piece, writer) => altistream.GridPiece.encode(piece, writer));
}

/** One part, or several joined with `cat`. */
export async function* decodeGridParts(source: Source): AsyncGenerator<GridPart> {
  for await (const part of decodeStream(source, "grid part", pieceDecoder)) if (part) yield part;
}

export function partOfMessage(message: altistream.Part.$Properties): Part {
  const { index, count, fingerprint } = message as altistream.Part;
  return { index, count, fingerprint };
}

/** The decoder returns undefined for each piece but the last, and then the whole part. */
function pieceDecoder(): ItemDecoder<GridPart | undefined> {
  let part: GridPart | undefined;
  let filled = 0;
  return (bytes) => {
    const piece = altistream.GridPiece.decode(bytes);
    part ??= emptyPart(required(piece.head, "the head") as altistream.GridHead);
    const end = filled + (piece.nodes.length >> 3);
    if (end > filled) {
      copyColumn(piece.nodes, part.nodes.subarray(filled, end), "nodes");
      copyColumn(piece.values, part.values.subarray(NODE_VALUES * filled, NODE_VALUES * end), "values");
    }
    filled = end;
    return filled === part.nodes.length ? part : undefined;
  };
}

function emptyPart(head: altistream.GridHead): GridPart {
  const { westDegrees, southDegrees, longitudeStepDegrees, latitudeStepDegrees, columns, rows, nodeCount } = head;
  if (columns * rows > MOST_GRID_NODES || nodeCount > columns * rows) throw new DataError("the grid is impossible");
  const layout: GridLayout = { westDegrees, southDegrees, longitudeStepDegrees, latitudeStepDegrees, columns, rows };
  return {
    part: partOfMessage(required(head.part, "the part")),
    layout,
    settings: JSON.parse(head.settingsJson),
    validation: (head.validation as Validation | null) ?? undefined,
    ...(head.checks.length > 0 && { checks: head.checks as Check[] }),
    nodes: new Float64Array(nodeCount),
    values: new Float64Array(NODE_VALUES * nodeCount),
  };
}
