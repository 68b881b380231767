// Reads the built declarations. TypeScript 7 has no JavaScript interface, so this uses 5.
import { readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { root } from './cli.js';

const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const entries = new Map(
  Object.values(exports).flatMap(({ types }) => {
    const [, name, rest] = /^\.\/dist\/(\w+)\/src\/(.*)/.exec(types ?? '') ?? [];
    return name ? [[join(root, 'packages', name, 'dist', rest), name]] : [];
  }),
);
const program = ts.createProgram([...entries.keys()], { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
const checker = program.getTypeChecker();

const resolved = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol);
const exportsOf = (path) => checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(path)));
const exported = new Set([...entries.keys()].flatMap(exportsOf).map(resolved));

/** Undefined for what is not ours. */
function placeOf({ declarations: [declaration] = [] }) {
  const path = declaration && relative(join(root, 'packages'), declaration.getSourceFile().fileName);
  return path && !/^\.\.|node_modules/.test(path)
    ? path.replaceAll(sep, '/').replace(/dist\/|\.d\.ts$/g, '')
    : undefined;
}

/** The named types that the exports mention, directly or through one another, and that no entry exports. */
function unexportedTypes() {
  const missing = new Map();
  const seen = new Set();
  const follow = (symbol) => {
    if (seen.has(symbol) || !placeOf(symbol)) return;
    seen.add(symbol);
    for (const declaration of symbol.declarations) visit(declaration, symbol, false);
  };
  /** @param isIngredient the type only lends its members to another, as a base or through `Pick` */
  const visit = (node, owner, isIngredient) => {
    if (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier) return;
    // A class that is exported as a type cannot be constructed.
    if (ts.isConstructorDeclaration(node) && !constructible.has(owner)) return;
    const name =
      (ts.isTypeReferenceNode(node) && node.typeName) ||
      (ts.isImportTypeNode(node) && node.qualifier) ||
      (ts.isTypeQueryNode(node) && node.exprName) ||
      (ts.isExpressionWithTypeArguments(node) && node.expression);
    const found = name && checker.getSymbolAtLocation(name);
    const symbol = found && resolved(found);
    if (symbol && !(symbol.flags & ts.SymbolFlags.TypeParameter)) {
      const isMentioned = !isIngredient && !ts.isExpressionWithTypeArguments(node) && !ts.isTypeQueryNode(node);
      if (isMentioned && placeOf(symbol) && !exported.has(symbol) && !missing.has(symbol))
        missing.set(symbol, `${placeOf(symbol)}: ${symbol.name}, in ${owner.name}`);
      follow(symbol);
    }
    const lends = ts.isIndexedAccessTypeNode(node) || (name && ['Pick', 'Omit'].includes(name.getText()));
    ts.forEachChild(node, (child) => visit(child, owner, lends));
  };
  for (const symbol of exported) follow(symbol);
  return [...missing.values()].sort();
}

const isValue = (symbol) => !symbol.declarations.some((each) => ts.isTypeOnlyExportDeclaration(each));
const constructible = new Set([...entries.keys()].flatMap(exportsOf).filter(isValue).map(resolved));
const missing = unexportedTypes();

it.each(['prefetch', 'study', 'cli'])('every type of %s that the public interface mentions can be imported', (name) => {
  expect(missing.filter((line) => line.startsWith(`${name}/`))).toEqual([]);
});
