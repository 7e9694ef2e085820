import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    globalSetup: "test/support/global-setup.js",
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    projects: [
      { extends: true, test: { name: "product", include: ["test/**/*.test.js"], exclude: ["test/conformance/**"] } },
      { extends: true, test: { name: "conformance", include: ["test/conformance/**/*.test.js"] } },
    ],
  },
});
