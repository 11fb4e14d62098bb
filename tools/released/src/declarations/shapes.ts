import ts from 'typescript';

export interface Member {
  readonly type: ts.Type;
  readonly required: boolean;
  readonly method: boolean;
  readonly abstract: boolean;
}

export interface Call {
  readonly parameters: readonly ts.Type[];
  readonly required: number;
  readonly result: ts.Type;
}

/** What a program can rely on in a type that is not a union. */
export interface Shape {
  readonly members: ReadonlyMap<string, Member>;
  readonly calls: readonly Call[];
  /** What it holds under no fixed name: an array's items, a promise's result, a record's values. */
  readonly contents: readonly ts.Type[];
}

const { TypeFlags, ObjectFlags, ModifierFlags, SymbolFlags } = ts;

/** Reads the types of one build of the package. */
export class Shapes {
  private readonly checker: ts.TypeChecker;
  private readonly known = new Map<ts.Type, Shape>();

  /** @param isOwn Whether a file is the package's. The members of other classes and interfaces are not read. */
  constructor(
    private readonly program: ts.Program,
    private readonly isOwn: (file: string) => boolean,
  ) {
    this.checker = program.getTypeChecker();
  }

  /** The type of each export: `Name` for a type, and `typeof name` for a value. */
  exportsOf(file: string): Map<string, ts.Type> {
    const { checker } = this;
    const source = this.program.getSourceFile(file);
    const module = source && checker.getSymbolAtLocation(source);
    const types = new Map<string, ts.Type>();
    if (!module) return types;
    const values = checker.getTypeOfSymbol(module);
    for (const exported of checker.getExportsOfModule(module)) {
      const symbol =
        exported.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
      if (symbol.flags & SymbolFlags.Type)
        types.set(exported.name, checker.getDeclaredTypeOfSymbol(symbol));
      if (values.getProperty(exported.name))
        types.set(`typeof ${exported.name}`, checker.getTypeOfSymbol(symbol));
    }
    return types;
  }

  /** All that a type can turn out to be: the members of a union, the branches of a condition. */
  alternativesOf(type: ts.Type, visited = new Set<ts.Type>()): ts.Type[] {
    if (visited.has(type) || type.flags & TypeFlags.Never) return [];
    visited.add(type);
    const all = (types: readonly ts.Type[]): ts.Type[] =>
      types.flatMap((each) => this.alternativesOf(each, visited));
    if (type.isUnion()) return all(type.types);
    if (type.flags & TypeFlags.Conditional) {
      const { trueType, falseType } = (type as ts.ConditionalType).root.node;
      return all([trueType, falseType].map((node) => this.checker.getTypeFromTypeNode(node)));
    }
    if (type.flags & TypeFlags.Substitution) return all([(type as ts.SubstitutionType).baseType]);
    const constraint = type.isTypeParameter() && !isThis(type) && type.getConstraint();
    return constraint ? all([constraint]) : [type];
  }

  shapeOf(type: ts.Type): Shape {
    let shape = this.known.get(type);
    if (!shape) this.known.set(type, (shape = this.read(type)));
    return shape;
  }

  /** One key for all the instances of the package's own generic type, of which there is no end. */
  identityOf(type: ts.Type): unknown {
    if (this.isDeclaredHere(type.aliasSymbol)) return type.aliasSymbol;
    const isStatic =
      !hasFlag(type, ObjectFlags.Reference) && type.symbol?.flags & SymbolFlags.Class;
    return this.isDeclaredHere(type.symbol) && !isStatic ? type.symbol.declarations?.[0] : type;
  }

  show(type: ts.Type): string {
    return this.checker.typeToString(type);
  }

  /** The primitive type of a literal, as `string` is for `'asc'`. */
  widened(type: ts.Type): ts.Type {
    return this.checker.getBaseTypeOfLiteralType(type);
  }

  private read(type: ts.Type): Shape {
    const { checker } = this;
    if (type.isIntersection()) {
      const parts = type.types.map((part) => this.shapeOf(part));
      return {
        members: new Map(parts.flatMap(({ members }) => [...members])),
        calls: parts.flatMap(({ calls }) => calls),
        contents: parts.flatMap(({ contents }) => contents),
      };
    }
    const nothing = { members: new Map(), calls: [] };
    if (type.flags & TypeFlags.Conditional) return { ...nothing, contents: [type] };
    if (!(type.flags & TypeFlags.Object)) return { ...nothing, contents: [] };
    if (
      !this.isDeclaredHere(type.symbol) &&
      !hasFlag(type, ObjectFlags.Anonymous | ObjectFlags.Mapped)
    ) {
      const isGeneric = hasFlag(type, ObjectFlags.Reference);
      return {
        ...nothing,
        contents: isGeneric ? checker.getTypeArguments(type as ts.TypeReference) : [],
      };
    }
    const members = new Map(type.getProperties().flatMap((property) => this.memberOf(property)));
    const calls = [...type.getCallSignatures(), ...type.getConstructSignatures()];
    const [node] = type.symbol?.declarations ?? [];
    const indexed = checker.getIndexInfosOfType(type).map((index) => index.type);
    const template =
      members.size + indexed.length === 0 && node && ts.isMappedTypeNode(node) && node.type;
    return {
      members,
      calls: calls.map((signature) => this.callOf(signature)),
      contents: template ? [checker.getTypeFromTypeNode(template)] : indexed,
    };
  }

  private memberOf(property: ts.Symbol): [string, Member][] {
    const [declaration] = property.declarations ?? [];
    const modifiers = declaration ? ts.getCombinedModifierFlags(declaration) : ModifierFlags.None;
    // The names of symbols and of #private members carry a number that differs between programs.
    if (modifiers & ModifierFlags.Private || /^(__@|__#|#|prototype$)/.test(property.name))
      return [];
    const member = {
      type: this.checker.getTypeOfSymbol(property),
      required: !(property.flags & SymbolFlags.Optional),
      method: Boolean(property.flags & SymbolFlags.Method),
      abstract: Boolean(modifiers & ModifierFlags.Abstract),
    };
    return [[property.name, member]];
  }

  private callOf(signature: ts.Signature): Call {
    const declared = signature.parameters.map(
      (each) => each.valueDeclaration as ts.ParameterDeclaration,
    );
    return {
      parameters: signature.parameters.map((each) => this.checker.getTypeOfSymbol(each)),
      required: declared.filter((each) => each && !each.questionToken && !each.dotDotDotToken)
        .length,
      result: signature.getReturnType(),
    };
  }

  private isDeclaredHere(symbol: ts.Symbol | undefined): boolean {
    return symbol?.declarations?.some((each) => this.isOwn(each.getSourceFile().fileName)) ?? false;
  }
}

function hasFlag(type: ts.Type, flag: ts.ObjectFlags): boolean {
  return Boolean((type as ts.ObjectType).objectFlags & flag);
}

function isThis(type: ts.Type): boolean {
  return !(type.symbol.flags & SymbolFlags.TypeParameter);
}
