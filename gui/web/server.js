// Requests to erpmeter. The token stays in the address, so that a reload keeps it.

const given = new URLSearchParams(location.hash.slice(1) || location.search);

export class Refusal extends Error {
  /**
   * @param {string} message
   * @param {number} status  0 if there was no answer
   */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/**
 * @param {string} route
 * @param {object} request
 * @returns {Promise<any>}
 */
export async function ask(route, request = {}) {
  const response = await fetch(`/api/${route}`, {
    method: "POST",
    headers: { "Content-Type": "application/json", "X-Erpmeter-Token": given.get("token") || "" },
    body: JSON.stringify(request),
  }).catch(() => {
    throw new Refusal("erpmeter does not answer; if it has stopped, start erpmeter gui again", 0);
  });
  const answer = await response.json();
  if (!response.ok) throw new Refusal(answer.error, response.status);
  return answer;
}

/**
 * A fault of the page itself is passed on.
 * @param {unknown} error
 */
export function messageOf(error) {
  if (error instanceof Refusal) return error.message;
  throw error;
}
