// The rules for the scripts that kpipe gives to Node. TypeScript checks their names and types: see tsconfig.json.
module.exports = [
  require('@eslint/js').configs.recommended,
  {
    files: ['**/*.cjs'],
    rules: {
      eqeqeq: 'error',
      'no-undef': 'off',
      'no-unused-vars': ['error', { argsIgnorePattern: '^_' }],
      'no-var': 'error',
      'prefer-const': 'error',
      strict: ['error', 'global'],
    },
  },
];
