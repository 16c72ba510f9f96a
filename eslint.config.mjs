import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import reactHooks from 'eslint-plugin-react-hooks';
import { defineConfig, globalIgnores } from 'eslint/config';
import ts from 'typescript-eslint';

/** What each layer may import. A project names its layer in its project.json. */
const layers = {
  model: [],
  pure: ['model', 'pure'],
  server: ['model', 'pure', 'server'],
  app: ['model', 'pure', 'server'],
  host: ['model', 'pure', 'server', 'app', 'client', 'host'],
  client: [],
  front: ['client'],
  sdk: ['sdk'],
};
const depConstraints = Object.entries(layers).map(([layer, allowed]) => ({
  sourceTag: `layer:${layer}`,
  onlyDependOnLibsWithTags: allowed.map((name) => `layer:${name}`),
}));
const tests = ['**/*.test.ts', '**/fixtures/**', '*.config.*', '**/vite.config.ts'];

export default defineConfig(
  globalIgnores(['dist', 'data', '.nx', '**/generated', '**/*.generated.ts']),
  js.configs.recommended,
  ts.configs.recommendedTypeChecked,
  {
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    plugins: { '@nx': nx },
    rules: {
      '@nx/enforce-module-boundaries': [
        'error',
        { depConstraints, checkDynamicDependenciesExceptions: ['@errata/.*'] },
      ],
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true, argsIgnorePattern: '^_' }],
      '@typescript-eslint/switch-exhaustiveness-check': ['error', { considerDefaultExhaustiveForUnions: true }],
      // Fastify takes async functions as plugins and handlers, whether or not they await.
      '@typescript-eslint/require-await': 'off',
      'no-undef': 'off',
      eqeqeq: ['error', 'smart'],
    },
  },
  {
    files: ['libs/{model,protocols,scrub,grouping,sourcemaps,stacktrace,query,rules}/**'],
    ignores: tests,
    rules: {
      'no-restricted-imports': [
        'error',
        { patterns: [{ regex: '^(node:)?(fs|net|https?|dns|child_process)', message: 'Pure libraries do no I/O.' }] },
      ],
    },
  },
  { files: ['apps/web/**'], extends: [reactHooks.configs.flat.recommended] },
  { files: tests, extends: [ts.configs.disableTypeChecked] },
);
