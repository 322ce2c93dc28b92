#!/usr/bin/env node
import "./node-version.js";

// A static import would be linked before the version is checked, and would crash a Node that lacks `zlib.crc32`.
import("./program.js");
