// Calls to the server, and what the browser keeps between visits.

export class Refusal extends Error {
  constructor(errors) {
    super(errors.map((error) => error.message).join(" "));
    this.errors = errors;
  }
}

export async function call(path, body, method = body === undefined ? "GET" : "POST") {
  const isFile = body instanceof Blob;
  const headers = { "content-type": isFile ? "application/octet-stream" : "application/json" };
  let response;
  try {
    response = await fetch(`/api/${path}`, { method, headers, body: isFile ? body : JSON.stringify(body) });
  } catch {
    throw new Refusal([{ message: "The server does not answer. Is rackwise serve still running?" }]);
  }
  const fault = { errors: [{ message: `The server failed with status ${response.status}.` }] };
  const answer = await response.json().catch(() => fault);
  if (!response.ok) throw new Refusal(answer.errors);
  return answer;
}

export function send(path, file, megabytes, more = {}) {
  if (file.size > megabytes * 1e6) {
    throw new Refusal([{ message: `${file.name} is too large. The limit is ${megabytes} MB.` }]);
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
