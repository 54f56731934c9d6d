import { defineConfig } from 'vitest/config';
import { SLOW_SUITES } from './slow-suites.ts';

// Many tests start worker threads or whole processes, which a loaded machine slows down.
const patience = { testTimeout: 120_000, hookTimeout: 120_000 };

export default defineConfig({
  test: {
    maxWorkers: '100%',
    projects: [
      { test: { ...patience, name: 'quick', include: ['test/**/*.test.ts'], exclude: SLOW_SUITES } },
      { test: { ...patience, name: 'slow', include: SLOW_SUITES } },
    ],
  },
});
