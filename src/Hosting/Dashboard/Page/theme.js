// The style sheet's colours, for what is drawn on a canvas.

export const darkTheme = matchMedia("(prefers-color-scheme: dark)");
export const FONT = "system-ui, sans-serif";

const colors = new Map();
darkTheme.addEventListener("change", () => colors.clear());

export function color(name) {
  if (!colors.has(name)) colors.set(name, getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim());
  return colors.get(name);
}
