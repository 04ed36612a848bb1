// As much of the `vscode` module as the extension needs to start a server and show diagnostics.

import { CancellationTokenSource, Emitter } from "vscode-jsonrpc";

/** Takes any call, and has any member. It stands for all that the tests do not look at. */
function anything(known: object = {}): unknown {
  const target = function () {
    return undefined;
  };
  return new Proxy(target, {
    get(_, name): unknown {
      if (name in known) return Reflect.get(known, name);
      if (name === "prototype") return target.prototype;
      if (name === Symbol.iterator) return () => [][Symbol.iterator]();
      return name === "then" || typeof name === "symbol" ? undefined : anything();
    },
    apply: () => anything(),
  });
}

class Diagnostic {
  constructor(
    readonly range: unknown,
    readonly message: string,
  ) {}
}

/** An editor with one open file. `workspace` overrides members of `vscode.workspace`. */
export class StandIn {
  /** The messages of the diagnostics that it shows. */
  diagnostics: string[] = [];
  readonly errors: string[] = [];
  readonly commands = new Map<string, () => Promise<void>>();
  readonly api: unknown;

  constructor(settings: Record<string, unknown>, text: string, workspace: object = {}) {
    const uri = { scheme: "file", toString: () => "file:///open.pkp" };
    const document = { uri, languageId: "pkp", version: 1, getText: () => text };
    const get = (key: string, otherwise: unknown) => settings[key] ?? otherwise;
    const collection = anything({
      set: (_: unknown, shown: Diagnostic[]) => {
        this.diagnostics = shown.map((diagnostic) => diagnostic.message);
      },
    });
    this.api = anything({
      version: "1.82.0",
      CancellationTokenSource,
      Diagnostic,
      EventEmitter: Emitter,
      env: { appName: "stand-in", language: "en" },
      commands: { registerCommand: this.commands.set.bind(this.commands) },
      window: anything({ showErrorMessage: this.errors.push.bind(this.errors) }),
      languages: anything({ match: () => 1, createDiagnosticCollection: () => collection }),
      workspace: anything({
        workspaceFolders: undefined,
        rootPath: undefined,
        textDocuments: [document],
        getConfiguration: () => ({ get }),
        ...workspace,
      }),
    });
  }
}
