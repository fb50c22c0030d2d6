// Starts `dvr --lsp` for the languages that package.json declares.

const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @param {import("vscode").ExtensionContext} context */
exports.activate = (context) => {
  /** @type {{id: string}[]} */
  const languages = context.extension.packageJSON.contributes.languages;
  const command = workspace.getConfiguration("dvr").get("path", "dvr");
  const documentSelector = languages.map(({ id }) => ({ language: id }));
  const client = new LanguageClient("dvr", { command, args: ["--lsp"] }, { documentSelector });
  context.subscriptions.push(client);
  return client.start();
};
