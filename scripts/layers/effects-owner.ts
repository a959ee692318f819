import { readFileSync } from "node:fs";
import { join } from "node:path";
import { EFFECTS } from "./layout.ts";
import { type Project, packageOf } from "./project.ts";

/** Only the effects module judges, charges a policy, changes a repository or emits an action. */
export function effectFaults({ root, files }: Project): string[] {
  const { folder, exempt, signs } = EFFECTS;
  const outside = files.filter(
    (file) => file.includes("/src/") && !file.startsWith(folder) && !exempt.includes(packageOf(file) ?? ""),
  );
  return outside.flatMap((file) =>
    readFileSync(join(root, file), "utf8")
      .split("\n")
      .flatMap((line, i) =>
        signs.flatMap(({ pattern, deed }) =>
          pattern.test(line) ? [`${file}:${i + 1}: only ${folder} may ${deed}`] : [],
        ),
      ),
  );
}
