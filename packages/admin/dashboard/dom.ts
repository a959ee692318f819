/** An element of index.html. */
export function part<T extends HTMLElement>(id: string, Kind: new () => T): T {
  const element = document.getElementById(id);
  if (element instanceof Kind) return element;
  throw new Error(`the page has no ${Kind.name} "${id}"`);
}

/** Makes an element. A string becomes a text node, and nothing here ever parses HTML, so users' text stays text. */
export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  if (className !== "") element.className = className;
  element.append(...children);
  return element;
}

/** Leaves the children alone if they are the same, so that a reader's selection survives a frame. */
export function fill(parent: Element, children: readonly Node[]): void {
  const old = parent.childNodes;
  if (old.length !== children.length || children.some((child, i) => !child.isEqualNode(old.item(i))))
    parent.replaceChildren(...children);
}

export function onSubmit(form: HTMLFormElement, submit: () => unknown): void {
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    submit();
  });
}
