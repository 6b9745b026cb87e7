// Calls to the server, and what the browser keeps between visits.

export class Refusal extends Error {
  constructor(errors) {
    super(errors.map((error) => error.message).join(" "));
    this.errors = errors;
  }
}

export const refusal = (message, key = null) => new Refusal([{ key, message }]);

export async function call(path, body, method) {
  return (await respond(path, body, method)).json();
}

// Returns the server's response, if it is no refusal.
export async function respond(path, body, method = body === undefined ? "GET" : "POST") {
  const isFile = body instanceof Blob;
  const headers = { "content-type": isFile ? "application/octet-stream" : "application/json" };
  let response;
  try {
    response = await fetch(`/api/${path}`, { method, headers, body: isFile ? body : JSON.stringify(body) });
  } catch {
    throw refusal("The server does not answer. Is rackwise serve still running?");
  }
  if (response.ok) return response;
  const fault = { errors: [{ message: `The server failed with status ${response.status}.` }] };
  const { errors } = await response.json().catch(() => fault);
  throw Object.assign(new Refusal(errors), { status: response.status });
}

export function send(path, file, megabytes, more = {}) {
  if (file.size > megabytes * 1e6) {
    throw refusal(`${file.name} is too large. The limit is ${megabytes} MB.`);
  }
  return call(`${path}?${new URLSearchParams({ name: file.name, ...more })}`, file);
}

export function recall(name, otherwise) {
  try {
    return JSON.parse(localStorage.getItem(`rackwise.${name}`)) ?? otherwise;
  } catch {
    return otherwise;
  }
}

export function remember(name, value) {
  try {
    localStorage.setItem(`rackwise.${name}`, JSON.stringify(value));
  } catch {
    // The page works without.
  }
}
