export const byId = (id) => document.getElementById(id);

/** Strings become text nodes, so nothing that a user named is ever parsed as HTML. */
export function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

/** Leaves unchanged text alone, so that screen readers do not repeat it and the page is not laid out again. */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** A GET, or a POST if there is a body. Throws the server's message. */
export async function api(path, body) {
  const post = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(`api/${path}`, { ...post, signal: AbortSignal.timeout(5000) }).catch(() => {
    throw new Error("The run did not answer; it may have ended");
  });
  const reply = await response.json();
  if (!response.ok) throw new Error(reply.error.replace(/^(request: |--)/, ""));
  if (post) dispatchEvent(new Event("run-changed"));
  return reply;
}
