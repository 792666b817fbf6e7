import { find } from "./dom.js";

const OFFSET = 14;
/** Users are dots of a few pixels, so the pointer need only be this near. */
const REACH = [0, 3, 6].flatMap((pixels) => [
  [pixels, 0],
  [-pixels, 0],
  [0, pixels],
  [0, -pixels],
]);

/** Tells the `data-tip` of what lies under the pointer. Gives a function to call after each redraw. */
export function followPointer(): () => void {
  const tip = find("#tip");
  let pointer: PointerEvent | undefined;
  const refresh = (): void => {
    tip.hidden = true;
    if (!pointer) return;
    const { clientX: x, clientY: y } = pointer;
    const near = REACH.flatMap(([dx, dy]) => document.elementFromPoint(x + dx, y + dy) ?? []).filter(
      (element) => element.hasAttribute("data-tip"),
    );
    // A footprint lies under its users, which matter more.
    const found = near.find((element) => !element.closest(".beams")) ?? near[0];
    if (!found) return;
    tip.textContent = found.getAttribute("data-tip");
    tip.hidden = false;
    const { clientWidth, clientHeight } = document.documentElement;
    const fitsBelow = y + OFFSET + tip.offsetHeight < clientHeight;
    tip.style.left = `${Math.max(0, Math.min(x + OFFSET, clientWidth - tip.offsetWidth - 4))}px`;
    tip.style.top = `${fitsBelow ? y + OFFSET : y - OFFSET - tip.offsetHeight}px`;
  };
  const panels = find(".reels");
  for (const type of ["pointermove", "pointerdown", "pointerleave"] as const) {
    panels.addEventListener(type, (event) => {
      // A finger leaves as soon as it has tapped.
      pointer = type === "pointerleave" && event.pointerType !== "touch" ? undefined : event;
      refresh();
    });
  }
  addEventListener("scroll", refresh);
  return refresh;
}
