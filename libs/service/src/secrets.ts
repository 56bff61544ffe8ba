const HIDDEN = '[hidden]';
const SECRET_NAME = /token|secret|passw|api_?key|credential|authorization/i;
/** Anything shorter would blank out ordinary words and numbers. */
const SHORTEST_SECRET = 6;

/** The given secrets, the values of environment variables that are named like secrets, and credentials in URLs. */
export class Secrets {
  private readonly known: readonly string[];

  constructor(secrets: readonly string[]) {
    const fromEnvironment = Object.entries(process.env)
      .filter(([name]) => SECRET_NAME.test(name))
      .flatMap(([, value = '']) => [value, ...value.split(/[\s,]+/).map((entry) => entry.replace(/^[^:=]*[:=](?=[^=])/, ''))]);
    const spellings = [...secrets, ...fromEnvironment]
      .filter((secret) => secret.length >= SHORTEST_SECRET && !/^\d{1,9}$/.test(secret))
      .flatMap((secret) => [secret, JSON.stringify(secret).slice(1, -1), encodeURIComponent(secret)]);
    this.known = [...new Set(spellings)].sort((a, b) => b.length - a.length);
  }

  /** For a text that an operator will read. Logs, notifications and heartbeats pass through it by themselves. */
  readonly hide = (text: string): string =>
    this.known
      .reduce((rest, secret) => rest.replaceAll(secret, HIDDEN), text)
      .replace(/(https?:\/\/)[^\s/"\\]+@/g, `$1${HIDDEN}@`)
      .replace(/(https?:\/\/[^\s?"\\]+\?)[^\s"\\]+/g, `$1${HIDDEN}`);
}
