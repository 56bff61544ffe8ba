export type Content = Node | string | false | null | undefined | readonly Content[];

type Attributes = Record<string, string | number | boolean | undefined | ((event: Event) => void)>;

function nodesOf(content: Content): (Node | string)[] {
  if (content instanceof Node || typeof content === 'string') return [content];
  return content ? content.flatMap(nodesOf) : [];
}

/** Makes an element. A string is always text, never markup; a function listens for the event that its key names. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...content: Content[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') made.addEventListener(name, value);
    else if (value !== undefined && value !== false) made.setAttribute(name, value === true ? '' : String(value));
  }
  made.append(...nodesOf(content));
  return made;
}

export function byId(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) throw new Error(`The page has no element "${id}".`);
  return found;
}

function identityOf(control: Element): string {
  return control.getAttribute('data-key') ?? control.ariaLabel ?? control.textContent;
}

/** Replaces what an element holds, and hands the keyboard's focus to the new twin of the control that had it. */
export function fill(target: HTMLElement, content: Content): void {
  const focused = document.activeElement;
  const identity = focused && focused !== target && target.contains(focused) ? identityOf(focused) : undefined;
  target.replaceChildren(...nodesOf(content));
  if (identity === undefined) return;
  const controls = [...target.querySelectorAll<HTMLElement>('button, a, select')];
  controls.find((control) => identityOf(control) === identity)?.focus({ preventScroll: true });
}

export function button(label: Content, click: () => void, attributes: Attributes = {}): HTMLButtonElement {
  return element('button', { type: 'button', click, ...attributes }, label);
}

export function section(title: string, ...content: Content[]): HTMLElement {
  return element('div', { class: 'section' }, element('h2', {}, title), content);
}

export function list(items: readonly Content[], className = 'rows'): HTMLElement {
  const entries = items.map((item) => element('li', {}, item));
  return element('ul', { class: className }, entries);
}

export function note(...content: Content[]): HTMLElement {
  return element('p', { class: 'note' }, content);
}

/** The first cell of each row names it. */
export function table(headings: readonly string[], rows: readonly (readonly Content[])[]): HTMLElement {
  const head = headings.map((heading) => element('th', { scope: 'col' }, heading));
  const body = rows.map(([name, ...cells]) => {
    const figures = cells.map((cell) => element('td', {}, cell));
    return element('tr', {}, element('th', { scope: 'row' }, name), figures);
  });
  return element('table', {}, element('thead', {}, element('tr', {}, head)), element('tbody', {}, body));
}

/** Labelled figures. */
export function facts(pairs: readonly (readonly [string, Content] | false)[]): HTMLElement {
  const entries = pairs.map((pair) => pair && [element('dt', {}, pair[0]), element('dd', {}, pair[1])]);
  return element('dl', {}, entries);
}

export type Tone = 'calm' | 'good' | 'working' | 'attention' | 'bad';

export function badge(tone: Tone, text: string): HTMLElement {
  return element('span', { class: `badge ${tone}` }, text);
}
