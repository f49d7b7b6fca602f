use super::*;

#[test]
fn only_what_has_a_body_is_a_function() {
    let marked = "export function over(a: A): void;
«export function over(a) {}»
export type * from './all';
type Handler = (event: { run(): void }) => void
interface I extends J<() => void> { m(): { a: 1 }; new (): I }
declare module 'm' { function inner(): void }
abstract class B<T> extends C<{ a: T }> implements D {
  abstract override tag: string;
  «@First()
  // between
  @Second
  method<U extends { a: 1 }>(): U extends string ? { a: 1 } : () => void {}»
  abstract none(): void;
  typed: () => void
  «@Third
  private field: F<T> = () => {}»;
  «constructor(private c: () => void) {}»
  «load(): import('./m').Box<number> { return get<typeof import('./m')>() }»
}
namespace N.M { «export function is(a): a is string {}» }
«const cast = (() => {}) as D;»
«const generic = async <T,>(a: T): Promise<(A | B)[]> => make<T, U>(a);»
";
    for language in ["typescript", "tsx"] {
        check_named(language, marked, &["over", "method", "field", "constructor", "load", "is", "cast", "generic"]);
    }
}

#[test]
fn a_colon_after_parentheses_is_a_return_type_or_a_conditional() {
    check_functions("typescript", "use(a ? (b) : «c => d», a ? «(b: B): C => d» : e, «(f): (G | H) => i»)");
}

#[test]
fn names_in_types_are_marked() {
    check_words("typescript", "let a: Map<string, `b${C}`> = <d>e! / 2", "k:let a t:Map k:string «b${C}» t:d e n:2");
    check_words("typescript", "declare const a: unique symbol", "k:declare k:const a k:unique k:symbol");
    check_words(
        "typescript",
        "a as keyof typeof b.c | n.t; type = string",
        "a k:as k:keyof k:typeof b c n t:t type string",
    );
    check_words("tsx", "const a = <B<c> d={1}>e</B>", "k:const a B t:c d n:1 «e» B");
}

#[test]
fn closing_angles_are_tokens_of_their_own_and_shifts_are_not() {
    assert_eq!(spellings("typescript", "f<A<B<C>>>(d >> e)").join(" "), "f < A < B < C > > > ( d >> e )");
    check_named("typescript", "let a: A<B<C>>; «function f(): D<E<F>> {}» «function g() {}»", &["f", "g"]);
}
