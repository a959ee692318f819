import { suggest } from "#base";
import type { Accessor } from "../syntax/tree.ts";
import { Draft } from "./draft.ts";
import type { Effort } from "./effort.ts";
import { describeType } from "./type.ts";

interface Found {
  readonly draft: Draft;
  readonly key: string | number | undefined;
}

/** Figure 8 of the paper: what an accessor picks from a type, or why it cannot. A field or an index adds to it. */
export function access(whole: Draft, accessor: Accessor, effort: Effort): Found | string {
  const refusal = (wanted: string): string => {
    const found = whole.shape ? describeType(whole.resolve(effort)) : "a variable without a type";
    return `this accessor needs ${wanted}, not ${found}`;
  };
  switch (accessor.kind) {
    case "field": {
      const { name } = accessor;
      whole.unify(new Draft({ kind: "record", fields: new Map([[name, new Draft()]]) }, true), effort);
      const { shape } = whole;
      if (shape?.kind !== "record") return refusal("a record");
      const draft = shape.fields.get(name);
      return draft ? { draft, key: name } : `there is no field "${name}"${suggest(name, [...shape.fields.keys()])}`;
    }
    case "element": {
      const { spread } = accessor;
      whole.unify(new Draft({ kind: "array", item: new Draft(), spread }), effort);
      const { shape } = whole;
      if (shape?.kind === "array" && shape.spread === spread) return { draft: shape.item, key: undefined };
      return refusal(spread ? "a type (…;)*" : "an array");
    }
    case "option": {
      const { shape } = whole;
      const draft = shape?.kind === "union" ? shape.items[accessor.position - 1] : undefined;
      return draft ? { draft, key: undefined } : refusal(`a union with an option ${accessor.position}`);
    }
    case "component": {
      const { position, spread } = accessor;
      const { shape } = whole;
      const [key, draft] =
        (shape?.kind === "tuple" && shape.spread === spread
          ? [...shape.items.entries()][position - 1]
          : shape?.kind === "record" && !spread
            ? [...shape.fields][position - 1]
            : undefined) ?? [];
      return draft ? { draft, key } : refusal(`a product by "${spread ? ";" : ","}" with a component ${position}`);
    }
  }
}
