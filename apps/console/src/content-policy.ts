// Imported before anything else, because schemas are built as their modules load.
import { z } from 'zod';

// Zod would otherwise try `new Function`, which the content security policy forbids and reports.
z.config({ jitless: true });

export const nonce = document.querySelector<HTMLScriptElement>('script[nonce]')?.nonce ?? '';

// Where the scroll lock of dialogs looks for the nonce of its style element.
Object.assign(globalThis, { __webpack_nonce__: nonce });
