// Reads the built declarations. TypeScript 7 has no JavaScript interface, so this uses 5.
import { readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { simulate } from '@flashlab/drive';
import { schemes } from '@flashlab/ftl';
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
const program = ts.createProgram([...entries.keys()], {
  module: ts.ModuleKind.NodeNext,
  lib: ['lib.es2023.d.ts'],
  strict: true,
  types: [],
});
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

/** A type whose members are no part of the interface says so with `@hidden`. */
const isHidden = (symbol) => symbol.getJsDocTags().some(({ name }) => name === 'hidden');
const isAnyObject = ({ declarations }) => declarations?.[0].type?.getText() === 'Record<string, unknown>';

/** The named types that the exports mention, directly or through one another, and that no entry exports. */
function unexportedTypes() {
  const missing = new Map();
  const seen = new Set();
  const follow = (symbol) => {
    if (seen.has(symbol) || !placeOf(symbol)) return;
    seen.add(symbol);
    for (const declaration of symbol.declarations) visit(declaration, symbol, false);
  };
  /** @param isIngredient the type only lends its members to another, as a base, in an intersection or through `Pick` */
  const visit = (node, owner, isIngredient) => {
    if (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier) return;
    // A class that is exported as a type cannot be constructed.
    if (ts.isConstructorDeclaration(node) && !constructible.has(owner)) return;
    const name =
      (ts.isTypeReferenceNode(node) && node.typeName) ||
      (ts.isImportTypeNode(node) && node.qualifier) ||
      (ts.isExpressionWithTypeArguments(node) && node.expression);
    const found = name && checker.getSymbolAtLocation(name);
    const symbol = found && resolved(found);
    if (symbol && !(symbol.flags & ts.SymbolFlags.TypeParameter) && !isHidden(symbol)) {
      const isMentioned = !isIngredient && !ts.isExpressionWithTypeArguments(node) && !isAnyObject(symbol);
      if (isMentioned && placeOf(symbol) && !exported.has(symbol) && !missing.has(symbol))
        missing.set(symbol, `${placeOf(symbol)}: ${symbol.name}, in ${owner.name}`);
      follow(symbol);
    }
    const lends =
      ts.isIndexedAccessTypeNode(node) ||
      ts.isIntersectionTypeNode(node) ||
      node.operator === ts.SyntaxKind.KeyOfKeyword ||
      (name && ['Pick', 'Omit'].includes(name.getText())) ||
      (isIngredient && ts.isUnionTypeNode(node));
    ts.forEachChild(node, (child) => visit(child, owner, lends));
  };
  for (const symbol of exported) follow(symbol);
  return [...missing.values()].sort();
}

const isValue = (symbol) => !symbol.declarations.some((each) => ts.isTypeOnlyExportDeclaration(each));
const constructible = new Set([...entries.keys()].flatMap(exportsOf).filter(isValue).map(resolved));
const missing = unexportedTypes();

it.each([...new Set(entries.values())])(
  'every type of %s that the public interface mentions can be imported',
  (name) => {
    expect(missing.filter((line) => line.startsWith(`${name}/`))).toEqual([]);
  },
);

/** The dotted keys of a value for which its type has no member, or one of type `unknown`. */
function undeclaredKeys(value, type, path) {
  if (type.flags & (ts.TypeFlags.Unknown | ts.TypeFlags.Any)) return [path];
  if (typeof value !== 'object' || value === null) return [];
  const defined = checker.getNonNullableType(type);
  const forms = defined.isUnion() ? defined.types : [defined];
  const typeIn = (form, key) => {
    if (Array.isArray(value)) return form.getNumberIndexType();
    const member = checker.getPropertyOfType(form, key);
    return member ? checker.getTypeOfSymbol(member) : form.getStringIndexType();
  };
  return Object.entries(value).flatMap(([key, inner]) => {
    const innerType = forms.map((form) => typeIn(form, key)).find(Boolean);
    const innerPath = Array.isArray(value) ? path : `${path}.${key}`;
    return innerType ? undeclaredKeys(inner, innerType, innerPath) : [innerPath];
  });
}

const device = { channels: 2, logicalSize: '4MiB', pagesPerBlock: 16, spareFactor: 0.4 };
const workload = { kind: 'substreams', readRatio: 0.2, requests: 4000 };

it.each([
  ...schemes.map(({ name }) => ({ device, ftl: name, workload })),
  { device: { ...device, planes: 2 }, ftl: { mappingUnit: '1KiB', metadata: 0.1, wearLevelling: 'static' }, workload },
  {
    device,
    writeBuffer: '64KiB',
    prefetch: 'adaptive',
    verify: true,
    faults: { powerCutEvery: 999, badBlocks: 1 },
    workload,
  },
  {
    device: { ...device, firmware: { read: { delay: '1us' } }, link: { read: '1GB/s' } },
    flows: [{ workload }, { workload }],
  },
  { device, ftl: 'zoned', workload: { kind: 'zones', requests: 2000 } },
])('RunResult gives a type to every key of the result of %j', async (input) => {
  const runResult = checker.getDeclaredTypeOfSymbol([...exported].find(({ name }) => name === 'RunResult'));
  // A scenario's `ftl` takes the options of any scheme, so those have no type.
  const { scenario, ...result } = JSON.parse(JSON.stringify(await simulate(input)));
  expect([...new Set(undeclaredKeys(result, runResult, 'result'))]).toEqual([]);
});
