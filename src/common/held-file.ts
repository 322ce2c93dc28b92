/*
 * The library takes an object where the command takes the path of a file. The object's text is then held in the place
 * of the path. It is still a string, so it reaches threads and fingerprints as any option does, and a caller who
 * changes the object afterwards changes nothing.
 */

/** No path has this character. */
const MARK = "\0";

export interface HeldFile {
  /** What messages call it. */
  name: string;
  text: string;
}

export function holdFile({ name, text }: HeldFile): string {
  return MARK + name + MARK + text;
}

/** The file that is held in the place of this path, if it is no real path. */
export function heldFile(path: string | undefined): HeldFile | undefined {
  if (!path?.startsWith(MARK)) return undefined;
  const [, name, text = ""] = path.split(MARK);
  return { name, text };
}
