/// <reference lib="dom" />
/// <reference lib="dom.iterable" />

/** Replays the tracks. Its source text is the page's only script, so it must use nothing from outside itself. */
export function player(): void {
  const controls = document.querySelector<HTMLElement>(".player");
  const slider = controls?.querySelector("input");
  const button = controls?.querySelector("button");
  const clock = controls?.querySelector("output");
  if (!controls || !slider || !button || !clock) return;
  const numbers = (text = ""): number[] => text.split(" ").filter(Boolean).map(Number);
  const times = numbers(slider.dataset.times);
  const last = times.length - 1;
  const lines = document.querySelectorAll(".map polyline");
  const tracks = [...document.querySelectorAll<SVGElement>(".dot")].map((dot, i) => ({
    dot,
    line: lines[i],
    points: lines[i]?.getAttribute("points")?.split(" ") ?? [],
    absent: numbers(dot.dataset.absent),
    colors: (dot.dataset.colors ?? "").split(" ").map((change) => change.split(":")),
  }));

  const show = (): void => {
    const frame = slider.valueAsNumber;
    const time = times[frame] ?? 0;
    for (const { dot, line, points, absent, colors } of tracks) {
      const seen = points.slice(0, frame + 1 - absent.filter((each) => each <= frame).length);
      const [x = "0", y = "0"] = seen.at(-1)?.split(",") ?? [];
      line?.setAttribute("points", seen.join(" "));
      dot.setAttribute("color", colors.findLast(([since]) => Number(since) <= frame)?.[1] ?? "");
      dot.setAttribute("cx", x);
      dot.setAttribute("cy", y);
      dot.setAttribute("visibility", absent.includes(frame) ? "hidden" : "visible");
    }
    for (const cursor of document.querySelectorAll<SVGElement>(".cursor")) {
      cursor.setAttribute("transform", `translate(${(Number(cursor.dataset.span) * time) / (times[last] || 1)})`);
      cursor.setAttribute("visibility", frame === last ? "hidden" : "visible");
    }
    clock.value = `${(time / 1000).toLocaleString("en-US")} s`;
  };

  let timer: number | undefined;
  const pause = (): void => {
    window.clearInterval(timer);
    timer = undefined;
    button.textContent = "Play";
  };
  const play = (): void => {
    if (slider.valueAsNumber === last) slider.value = "0";
    button.textContent = "Pause";
    timer = window.setInterval(() => {
      slider.stepUp();
      show();
      if (slider.valueAsNumber === last) pause();
    }, 40);
  };

  button.addEventListener("click", () => (timer === undefined ? play() : pause()));
  slider.addEventListener("input", show);
  controls.hidden = false;
  show();
}
