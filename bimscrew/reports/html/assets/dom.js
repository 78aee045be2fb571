// Building elements. Strings only ever become text nodes, so nothing from a model is read as markup.

const byId = (id) => document.getElementById(id);
const STATUS_ORDER = ["fail", "incomplete", "unloaded", "pass", "unscrewed"];
const statusWords = (status) => (status === "unscrewed" ? "no screws" : status);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return node;
}

/** `tag` may carry classes: "td.number.quiet". */
function make(tag, ...children) {
  const [name, ...classes] = tag.split(".");
  return filled(document.createElement(name), classes.length ? { class: classes.join(" ") } : {}, children);
}

function svg(tag, attributes, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function link(kind, href, ...children) {
  return filled(make(kind), { href }, children);
}

function badge(status, signs) {
  return make(`span.badge.${status}`, `${signs[status]} ${statusWords(status)}`);
}

function groupBy(list, keyOf) {
  const groups = new Map();
  for (const each of list) {
    const key = keyOf(each);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(each);
  }
  return groups;
}

async function unpack(name) {
  const text = atob(byId(`pack-${name}`).textContent);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("deflate"))).json();
}
