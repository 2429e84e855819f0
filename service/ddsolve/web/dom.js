// Makes elements. A string among the children is always text, never markup.

export const byId = (id) => document.getElementById(id);

/** An HTML element. An attribute that is a function listens to the event of that name. */
export const html = (tag, attributes, ...children) =>
  fill(document.createElement(tag), attributes, children);

/** An SVG element, made like `html`. */
export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Replaces an element's children. Arrays are flattened; null, undefined and false are left out. */
export function put(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(isPresent));
  return element;
}

/** A box that holds `draw(width)`, and draws again when its width in pixels changes. */
export function responsive(className, draw) {
  const element = html("div", { class: className });
  let width = 0;
  const redraw = () => width > 0 && put(element, draw(width));
  new ResizeObserver(([{ contentRect }]) => {
    if (Math.floor(contentRect.width) === width) return;
    width = Math.floor(contentRect.width);
    requestAnimationFrame(redraw); // Drawing here would resize the box within its own observer.
  }).observe(element);
  return { element, redraw };
}

const isPresent = (value) => value !== null && value !== undefined && value !== false;

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (isPresent(value)) element.setAttribute(name, value === true ? "" : value);
  }
  return put(element, children);
}
