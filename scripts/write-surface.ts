import { writeFileSync } from "node:fs";
import { listSurface } from "./surface.ts";

writeFileSync("test/surface.txt", listSurface("."));
