import js from '@eslint/js';
import globals from 'globals';

export default [
  js.configs.recommended,
  {
    // Both sets: the wasm loader runs in either, and browser tests hold code for the page.
    languageOptions: { globals: { ...globals.node, ...globals.browser, ...globals.worker } },
    linterOptions: { reportUnusedDisableDirectives: 'error' },
    rules: {
      eqeqeq: ['error', 'smart'],
      'no-eval': 'error',
      'no-var': 'error',
      'prefer-const': 'error',
    },
  },
];
