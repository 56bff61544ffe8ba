import { get, isUnauthorised, keepToken } from '../api.js';
import { element } from '../dom.js';
import { field, openDialog } from './dialog.js';

export function signIn(): Promise<void> {
  keepToken(undefined);
  const token = element('input', {
    type: 'password',
    required: true,
    autocomplete: 'current-password',
    pattern: '\\s*[!-~]+\\s*',
  });
  return openDialog({
    title: 'Sign in',
    content: field('Token', token, 'A viewer or operator token, from whoever runs Stopgap. It is kept until this tab closes.'),
    verb: 'Sign in',
    canCancel: false,
    submit: async () => {
      keepToken(token.value.trim());
      await get('session').catch((error: unknown) => {
        throw new Error(isUnauthorised(error) ? 'That token is not known here.' : 'The console did not answer.');
      });
    },
  });
}

export function signOut(): void {
  keepToken(undefined);
  location.reload();
}
