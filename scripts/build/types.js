import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';
import ts from 'typescript';

/** Writes the declarations that the entry points reach to dist/types, with every import of ours made relative. */
export function emitTypes() {
  const config = ts.parseJsonConfigFileContent(ts.readConfigFile('tsconfig.json', ts.sys.readFile).config, ts.sys, '.');
  const options = {
    ...config.options,
    // Without the DOM's, `new AbortController().signal` has a type of Node's that a declaration cannot name.
    lib: [...config.options.lib, 'lib.dom.d.ts'],
    noEmit: false,
    incremental: false,
    declaration: true,
    emitDeclarationOnly: true,
    stripInternal: true,
    rootDir: '.',
  };
  const entries = readdirSync('src/entries').map((file) => resolve('src/entries', file));
  const ambient = config.fileNames.filter((file) => file.endsWith('.d.ts'));
  const program = ts.createProgram([...entries, ...ambient], options);

  const reached = new Set(entries);
  for (const file of reached) {
    const { diagnostics } = program.emit(program.getSourceFile(file), (_, text) => {
      const portable = text.replace(/(from |import\()(['"])(\.[^'"]+|@nuskit\/[^'"]+)\2/g, (_, lead, quote, name) => {
        const target = resolve(ts.resolveModuleName(name, file, options, ts.sys).resolvedModule.resolvedFileName);
        reached.add(target);
        const path = relative(dirname(file), target).replaceAll(sep, '/').replace(/\.ts$/, '.js');
        return `${lead}${quote}${path.startsWith('.') ? '' : './'}${path}${quote}`;
      });
      const output = resolve('dist/types', relative('.', file)).replace(/\.ts$/, '.d.ts');
      mkdirSync(dirname(output), { recursive: true });
      writeFileSync(output, portable);
    });
    if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
  }
}
