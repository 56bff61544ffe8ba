/** Kept for the tab alone, and sent in a header: no cookie, so no other site can make the browser send it. */
const TOKEN_KEY = 'stopgap-token';
const TIMEOUT_MS = 30_000;

export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export function isUnauthorised(error: unknown): boolean {
  return error instanceof ApiError && error.status === 401;
}

export function keepToken(token: string | undefined): void {
  if (token === undefined) sessionStorage.removeItem(TOKEN_KEY);
  else sessionStorage.setItem(TOKEN_KEY, token);
}

export function networkPath(id: string): string {
  return `networks/${encodeURIComponent(id)}`;
}

export function planPath({ network, id }: { network: string; id: string }): string {
  return `${networkPath(network)}/plans/${encodeURIComponent(id)}`;
}

/** The address is relative, so that a proxy can serve the console under a prefix. */
export async function request(path: string, options: { body?: unknown; signal?: AbortSignal } = {}): Promise<Response> {
  const { body, signal = AbortSignal.timeout(TIMEOUT_MS) } = options;
  const token = sessionStorage.getItem(TOKEN_KEY);
  const response = await fetch(`api/v1/${path}`, {
    signal,
    headers: { 'content-type': 'application/json', ...(token !== null && { authorization: `Bearer ${token}` }) },
    ...(body !== undefined && { method: 'POST', body: JSON.stringify(body) }),
  });
  if (response.ok) return response;
  const problem = (await response.json().catch(() => ({}))) as { message?: string };
  throw new ApiError(response.status, problem.message ?? `The console answered ${response.status}.`);
}

export async function get<Answer>(path: string): Promise<Answer> {
  return (await (await request(path)).json()) as Answer;
}
