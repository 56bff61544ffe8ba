import { button, element, type Content } from '../dom.js';

interface DialogOptions {
  readonly title: string;
  readonly content: Content;
  /** The button that goes ahead. */
  readonly verb: string;
  readonly isDangerous?: boolean;
  readonly canCancel?: boolean;
  /** If it fails, the dialog stays open with what was typed and shows why. */
  readonly submit: () => Promise<unknown>;
}

export function field(label: string, control: HTMLElement, hint?: string): HTMLElement {
  return element('label', { class: 'field' }, element('span', {}, label), control, hint && element('small', {}, hint));
}

export function choice(label: string, input: HTMLInputElement): HTMLElement {
  return element('label', { class: 'choice' }, input, label);
}

/** A modal form. Where it has no field the focus starts on Cancel, so that a stray Enter changes nothing. */
export function openDialog({ title, content, verb, isDangerous, canCancel = true, submit }: DialogOptions): Promise<void> {
  const problem = element('p', { class: 'problem', role: 'alert' });
  const proceed = element('button', { class: isDangerous ? 'danger' : 'primary' }, verb);
  const form = element(
    'form',
    {},
    element('h2', { id: 'dialog-title' }, title),
    content,
    problem,
    element('div', { class: 'buttons' }, canCancel && button('Cancel', () => dialog.close()), proceed),
  );
  const dialog = element('dialog', { 'aria-labelledby': 'dialog-title', closedby: canCancel ? 'closerequest' : 'none' }, form);
  let isSending = false;
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    if (isSending) return;
    isSending = true;
    problem.textContent = '';
    submit()
      .then(() => dialog.close())
      .catch((error: Error) => (problem.textContent = error.message))
      .finally(() => (isSending = false));
  });
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener('close', () => resolve(dialog.remove())));
}
