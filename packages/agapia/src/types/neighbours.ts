import { AXES, mapSides } from "../syntax/axis.ts";
import type { Outline } from "../syntax/outline.ts";
import type { Module, Path } from "../syntax/tree.ts";
import { Composer, type Rules } from "./composition.ts";
import { inferHead, isGathered } from "./condition.ts";
import type { Effort } from "./effort.ts";
import { Inference } from "./inference.ts";
import { type Face, ModuleDraft } from "./module-types.ts";
import { letter, lettersOf, NIL, type Regex, union } from "./regex.ts";
import type { Variable } from "./scope.ts";

const namesOf = (face: Face): string => [...face.keys()].sort().join();

/**
 * Drafts every module's types. A variable that a module only hands on takes its type from the modules that it is
 * handed to and from, and from the conditions that read it.
 */
export function draftModules(outline: Outline, effort: Effort): ReadonlyMap<Module, ModuleDraft> {
  const drafts = new Map<Module, ModuleDraft>();

  const facesOf = (border: Regex<Face>): Face[] => {
    effort.spend(border.key.length);
    return lettersOf(border);
  };

  const unify = (face: Face, other: Face | undefined): void => {
    for (const [name, draft] of face) other?.get(name)?.unify(draft, effort);
  };

  /** Borders of one form pair off by position. On others, a face meets the first with its names. */
  const meet = (a: Regex<Face>, b: Regex<Face>): void => {
    if (a === b) return;
    const [ours, theirs] = [facesOf(a), facesOf(b)];
    const pairOff = (faces: readonly Face[], others: readonly Face[]): void => {
      const firsts = new Map(others.toReversed().map((face) => [namesOf(face), face]));
      for (const face of faces) unify(face, firsts.get(namesOf(face)));
    };
    if (a.key === b.key) for (const [i, face] of ours.entries()) unify(face, theirs[i]);
    else {
      pairOff(ours, theirs);
      pairOff(theirs, ours);
    }
  };

  const rules: Rules<Face> = {
    module(module) {
      const draft = new ModuleDraft(module, effort);
      drafts.set(module, draft);
      return mapSides(draft.faces, (face) =>
        face.size === 0 ? NIL : letter(face, { key: namesOf(face), singleton: true }),
      );
    },
    meet,
    either(a, b) {
      meet(a, b);
      return union([a, b]);
    },
    condition(part, inputs) {
      for (const input of inputs) {
        const faces = AXES.flatMap((axis) => facesOf(input[axis]));
        const find = (path: Path): Variable | undefined => {
          const draft = faces.find((face) => face.has(path.name))?.get(path.name);
          return draft && !isGathered(path) ? { slot: 0, draft } : undefined;
        };
        // Only what it learns counts: the condition is judged later, on the finished types.
        inferHead(part, new Inference({ find, names: () => [], what: "" }, effort));
      }
    },
  };

  const composer = new Composer(outline, rules, effort);
  for (const part of outline.parts) composer.add(part);
  return drafts;
}
