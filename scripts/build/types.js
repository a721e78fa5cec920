import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { rollup } from 'rollup';
import { dts } from 'rollup-plugin-dts';
import ts from 'typescript';

/**
 * Every option takes `undefined` for "not given", as in `{ code: process.env.NUSKIT_CODE }`. Under
 * `exactOptionalPropertyTypes`, a user's compiler allows that only where the type spells it out.
 */
function allowUndefined(context) {
  const { factory } = context;
  const visit = (original) => {
    const node = ts.visitEachChild(original, visit, context);
    if (!ts.isPropertySignature(node) || !node.questionToken) return node;
    const nothing = factory.createKeywordTypeNode(ts.SyntaxKind.UndefinedKeyword);
    const type = factory.createUnionTypeNode([factory.createParenthesizedType(node.type), nothing]);
    return factory.updatePropertySignature(node, node.modifiers, node.name, node.questionToken, type);
  };
  return visit;
}

/**
 * Where an interface extends a type that is made from the table of settings, this writes out each setting with its doc
 * comment. The table itself thus stays private, and users see plain interfaces.
 */
function spellOutSettings(checker) {
  const { factory } = ts;
  const settingsIn = (base) => {
    const properties = checker.getTypeAtLocation(ts.getOriginalNode(base)).getProperties();
    return properties
      .filter(({ declarations }) => declarations?.[0].getSourceFile().fileName.endsWith('/settings/table.ts'))
      .sort((a, b) => a.declarations[0].pos - b.declarations[0].pos);
  };
  const memberFor = (property, owner) => {
    const isOptional = property.flags & ts.SymbolFlags.Optional;
    const type = checker.getTypeOfSymbol(property);
    const member = factory.createPropertySignature(
      // A setup's keys are optional, and a result's are read-only.
      isOptional ? undefined : [factory.createModifier(ts.SyntaxKind.ReadonlyKeyword)],
      property.name,
      isOptional ? factory.createToken(ts.SyntaxKind.QuestionToken) : undefined,
      checker.typeToTypeNode(isOptional ? checker.getNonNullableType(type) : type, ts.getOriginalNode(owner)),
    );
    const comment = ts.displayPartsToString(property.getDocumentationComment(checker));
    if (comment) ts.addSyntheticLeadingComment(member, ts.SyntaxKind.MultiLineCommentTrivia, `* ${comment} `, true);
    return member;
  };
  const visit = (node) => {
    const [clause] = (ts.isInterfaceDeclaration(node) && node.heritageClauses) || [];
    const members = clause?.types.flatMap(settingsIn).map((property) => memberFor(property, node)) ?? [];
    if (members.length === 0) return node;
    const others = clause.types.filter((base) => settingsIn(base).length === 0);
    const clauses = others.length > 0 ? [factory.updateHeritageClause(clause, others)] : undefined;
    const all = [...node.members, ...members];
    return factory.updateInterfaceDeclaration(node, node.modifiers, node.name, node.typeParameters, clauses, all);
  };
  return (context) => (file) => ts.visitEachChild(file, visit, context);
}

/** Writes the declarations that `entries` reach into `folder`, with every import of ours made relative. */
function emitDeclarations(entries, folder) {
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
  const ambient = config.fileNames.filter((file) => file.endsWith('.d.ts'));
  const program = ts.createProgram([...entries, ...ambient], options);
  const outputOf = (file) => join(folder, relative('.', file)).replace(/\.ts$/, '.d.ts');

  const reached = new Set(entries);
  for (const file of reached) {
    const write = (_, text) => {
      const portable = text.replace(/(from |import\()(['"])(\.[^'"]+|@nuskit\/[^'"]+)\2/g, (_, lead, quote, name) => {
        const target = resolve(ts.resolveModuleName(name, file, options, ts.sys).resolvedModule.resolvedFileName);
        reached.add(target);
        const path = relative(dirname(file), target).replaceAll(sep, '/').replace(/\.ts$/, '.js');
        return `${lead}${quote}${path.startsWith('.') ? '' : './'}${path}${quote}`;
      });
      mkdirSync(dirname(outputOf(file)), { recursive: true });
      writeFileSync(outputOf(file), portable);
    };
    const transformers = { afterDeclarations: [spellOutSettings(program.getTypeChecker()), allowUndefined] };
    const { diagnostics } = program.emit(program.getSourceFile(file), write, undefined, true, transformers);
    if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
  }
  return entries.map(outputOf);
}

/** Writes a declaration file beside each entry point, with only the types that its exports need. */
export async function emitTypes() {
  const folder = mkdtempSync(join(tmpdir(), 'nuskit-types-'));
  try {
    const entries = readdirSync('src/entries').map((file) => resolve('src/entries', file));
    const bundle = await rollup({
      input: Object.fromEntries(emitDeclarations(entries, folder).map((file) => [basename(file, '.d.ts'), file])),
      external: /^[@a-z][^:]*$|^node:/,
      treeshake: { moduleSideEffects: false },
      plugins: [dts()],
    });
    await bundle.write({
      dir: 'dist',
      chunkFileNames: 'chunks/types-[hash].d.ts',
      minifyInternalExports: false,
      // So that `Symbol.asyncDispose` is known, whatever `lib` the user has chosen.
      banner: '/// <reference lib="esnext.disposable" />',
    });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
