/** HTML that is safe to put in a page as it is. */
export class Markup {
  constructor(readonly text: string) {}
}

export type MarkupContent = string | number | false | undefined | Markup | readonly MarkupContent[];

function textOf(content: MarkupContent): string {
  if (content === false || content === undefined) return '';
  if (content instanceof Markup) return content.text;
  if (typeof content === 'object') return content.map(textOf).join('');
  return String(content).replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template tag that escapes every value but other markup. */
export function markup(literals: TemplateStringsArray, ...values: MarkupContent[]): Markup {
  return new Markup(literals.reduce((text, literal, position) => text + textOf(values[position - 1]) + literal));
}
