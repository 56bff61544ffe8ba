import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, type Document } from 'yaml';
import { InputError } from '#files';
import { fromText, type Environment } from './environment.js';
import { allows, formatPath, hasFormat, isRecord, mapValues, type SettingPath } from './shape.js';

/** A settings file that knows the line of each setting. YAML includes JSON. */
export class SettingsFile {
  private readonly lines = new LineCounter();
  private readonly document: Document;

  constructor(
    private readonly name: string,
    text: string,
    private readonly environment: Environment,
  ) {
    // Text copied from a web page has no-break spaces where YAML needs plain ones.
    const plain = text.replace(/\r\n?/g, '\n').replaceAll('\u00a0', ' ');
    this.document = parseDocument(plain, { lineCounter: this.lines, merge: true, prettyErrors: false });
    const [error] = this.document.errors;
    if (error) throw new InputError(`${name}:${this.lines.linePos(error.pos[0]).line}: not valid YAML or JSON: ${error.message}`);
  }

  content(): Record<string, unknown> {
    const content = this.parse();
    if (!isRecord(content)) throw new InputError(`${this.name}: it holds no settings. It needs at least a list of networks.`);
    return mapValues(content, (value, path) => this.interpret(value, path)) as Record<string, unknown>;
  }

  placeOf(path: SettingPath): string {
    return `${this.name}:${this.lines.linePos(this.find(path).offset).line}`;
  }

  private parse(): unknown {
    try {
      return JSON.parse(JSON.stringify(this.document.toJS() ?? null));
    } catch (error) {
      throw new InputError(`${this.name}: not valid YAML or JSON: ${(error as Error).message}`);
    }
  }

  /** The node at a path, and where the deepest part of the path that exists is written. */
  private find(path: SettingPath): { node: unknown; offset: number } {
    let node: unknown = this.document.contents;
    let offset = 0;
    for (const step of path) {
      const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && String(key.value) === step) : undefined;
      node = isSeq(node) ? node.items[Number(step)] : pair?.value;
      const start = pair?.key ?? node;
      if (isNode(start)) offset = start.range?.[0] ?? offset;
      if (isAlias(node)) node = node.resolve(this.document);
    }
    return { node, offset };
  }

  /** YAML guesses a value's type from its look, but the setting knows better: route `007` is text, and port `"80"` a number. */
  private interpret(value: unknown, path: SettingPath): unknown {
    if (value === null) return undefined;
    if (allows(path, 'array') && !allows(path, 'string') && (allows([...path, 0], 'string') || allows([...path, 0], 'number'))) {
      return [this.interpretAs(value, path, [...path, 0])];
    }
    return this.interpretAs(value, path, path);
  }

  private interpretAs(value: unknown, path: SettingPath, setting: SettingPath): unknown {
    if (typeof value === 'string')
      return fromText(this.substitute(hasFormat(setting, 'password') ? value : value.trim(), path), setting);
    if (!allows(setting, 'string') || allows(setting, 'number', 'integer', 'boolean')) return value;
    const { node } = this.find(path);
    return isScalar(node) && node.source ? node.source : JSON.stringify(value);
  }

  /** Fills in `${NAME}` and `${NAME:-default}`. `$${` is a plain `${`. */
  private substitute(text: string, path: SettingPath): string {
    return text.replace(/\$(\$?)\{(\w+)(?::-([^}]*))?\}/g, (whole, escape: string, name: string, fallback?: string) => {
      const value = escape ? whole.slice(1) : this.environment[name] || fallback;
      if (value !== undefined) return value;
      throw new InputError(`${this.placeOf(path)}: ${formatPath(path)}: the environment variable ${name} is not set`);
    });
  }
}
