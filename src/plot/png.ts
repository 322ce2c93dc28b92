import { readdir, readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { initWasm, Resvg } from "@resvg/resvg-wasm";
import { UsageError } from "../common/errors.js";
import { builtFile } from "../common/release.js";

/** The build copies these. The machine's own fonts are never used, so a picture is the same everywhere. */
const FONTS = builtFile("assets/fonts/");
const MOST_PIXELS = 100e6;

let fonts: Promise<Uint8Array[]> | undefined;

export async function pngOf(svg: string, widthPixels: number): Promise<Uint8Array> {
  fonts ??= startRenderer();
  const renderer = new Resvg(svg, {
    fitTo: { mode: "width", value: widthPixels },
    font: { fontBuffers: await fonts, defaultFontFamily: "Arimo" },
  });
  try {
    const heightPixels = Math.round((widthPixels * renderer.height) / renderer.width);
    if (widthPixels * heightPixels > MOST_PIXELS) {
      throw new UsageError(
        `a PNG of ${widthPixels} × ${heightPixels} pixels is too large; give a smaller --width, or use SVG`,
      );
    }
    const image = renderer.render();
    const bytes = image.asPng();
    image.free();
    return bytes;
  } finally {
    renderer.free();
  }
}

async function startRenderer(): Promise<Uint8Array[]> {
  await initWasm(await readFile(createRequire(import.meta.url).resolve("@resvg/resvg-wasm/index_bg.wasm")));
  // The first font that fits the family is used, and the others only for letters that it lacks.
  const isMain = (name: string): number => Number(/latin-\d/.test(name));
  const names = (await readdir(FONTS)).filter((name) => name.endsWith(".woff2")).sort();
  return Promise.all(
    names.sort((first, second) => isMain(second) - isMain(first)).map((name) => readFile(new URL(name, FONTS))),
  );
}
