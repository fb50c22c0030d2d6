import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["target/", "benches/", "tests/"] },
  js.configs.recommended,
  { files: ["src/**/*.js"], languageOptions: { globals: globals.browser } },
  { files: ["src/front/virth/**/*.js", "editors/**/*.cjs"], languageOptions: { globals: globals.node } },
];
