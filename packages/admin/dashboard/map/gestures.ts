import type { Place } from "#drawing";

export interface Gestures {
  pan(right: number, down: number): void;
  zoom(at: Place, factor: number): void;
  hover(at: Place | undefined): void;
  click(at: Place): void;
}

/** A press that strays less than this many pixels is a click. */
const SLIP = 4;

const placeOf = ({ offsetX, offsetY }: MouseEvent): Place => ({ x: offsetX, y: offsetY });
const apart = (a: Place, b: Place): number => Math.hypot(a.x - b.x, a.y - b.y);

/** Reads dragging, pinching, the wheel and clicks. */
export function listenForGestures(canvas: HTMLCanvasElement, on: Gestures): void {
  const pressed = new Map<number, Place>();
  let travelled = 0;
  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, placeOf(event));
    travelled = 0;
  });
  canvas.addEventListener("pointermove", (event) => {
    const [from, to] = [pressed.get(event.pointerId), placeOf(event)];
    on.hover(from === undefined ? to : undefined);
    if (from === undefined) return;
    const other = [...pressed.values()].find((each) => each !== from);
    pressed.set(event.pointerId, to);
    travelled += apart(from, to);
    if (other !== undefined) on.zoom(other, apart(to, other) / (apart(from, other) || 1));
    else if (travelled >= SLIP) on.pan(to.x - from.x, to.y - from.y);
  });
  canvas.addEventListener("pointerup", (event) => {
    if (pressed.delete(event.pointerId) && travelled < SLIP) on.click(placeOf(event));
  });
  canvas.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
  canvas.addEventListener("pointerleave", () => on.hover(undefined));
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    on.zoom(placeOf(event), Math.exp(-event.deltaY / (event.ctrlKey ? 100 : 500)));
  });
}
