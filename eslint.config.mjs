import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import ts from 'typescript-eslint';

/** A folder of src imports only from its own line and the lines above. */
const layers = [
  ['base'],
  ['math'],
  ['core'],
  ['mesh'],
  ['geometry', 'io'],
  ['material'],
  ['fe'],
  ['homogenization'],
  ['catalogue'],
  ['parallel'],
  ['analysis'],
  ['job', 'report'],
  ['node', 'browser'],
  ['cli', 'workbench'],
];
const mayUseNode = ['node', 'cli'];

const layerRules = layers.flatMap((folders, level) =>
  folders.map((folder) => {
    const below = layers.slice(level + 1).flat();
    const patterns = [
      below.length > 0 && {
        regex: `^(\\.\\./)+(${below.join('|')})/`,
        message: `src/${folder} may import only from the layers above it.`,
      },
      !mayUseNode.includes(folder) && { regex: '^node:', message: 'This code runs in browsers.' },
    ].filter(Boolean);
    return {
      files: [`src/${folder}/**`],
      rules: { 'no-restricted-imports': ['error', { patterns }] },
    };
  }),
);

const nodeGlobals = Object.fromEntries(
  ['console', 'process', 'require', 'module', '__dirname', 'URL'].map((name) => [name, 'readonly']),
);

export default defineConfig(
  { ignores: ['build', '**/dist', 'results'] },
  js.configs.recommended,
  { files: ['**/*.{js,mjs,cjs}'], languageOptions: { globals: nodeGlobals } },
  {
    files: ['**/*.{ts,tsx}'],
    extends: [ts.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { project: 'tsconfig.all.json' } },
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/consistent-type-imports': ['error', { fixStyle: 'inline-type-imports' }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-non-null-assertion': 'error',
    },
  },
  {
    files: ['{test,verify}/**/*.ts'],
    extends: [ts.configs.disableTypeChecked],
    rules: {
      '@typescript-eslint/explicit-function-return-type': 'off',
      '@typescript-eslint/no-non-null-assertion': 'off',
      '@typescript-eslint/no-explicit-any': 'off',
    },
  },
  layerRules,
);
