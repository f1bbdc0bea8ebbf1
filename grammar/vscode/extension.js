// Starts `methodc lsp` when a .meth file is opened.
const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

exports.activate = () => {
  const command = workspace.getConfiguration("methodc").get("path");
  const options = { documentSelector: [{ language: "meth" }] };
  client = new LanguageClient("methodc", { command, args: ["lsp"] }, options);
  return client.start();
};

exports.deactivate = () => client?.stop();
