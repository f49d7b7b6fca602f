use super::*;

#[test]
fn every_form_of_function() {
    check_named(
        "php",
        "<?php
use function A\\b;
«#[Attribute]
function &outer(): ?static {
    $local = function () use ($a) { };
    return new class(1) extends B { «FUNCTION list() {}» };
}»
abstract class C {
    const FUNCTION = self::class;
    use T { a as protected b; }
    abstract function none();
    «public static function method(int $a = 1): A|(B&C) {}»
    public int $hooked = 1 { «get => 1;» «final set(int $a) {}» }
}
enum E: string { case A = 'a'; «public function label(): string {}» }
«$bound = fn() => 1;»
Route::get('/a', «static function () {}»);
return ['key' => «fn (A $a): int => $a ? 1 : 2», 'other' => 3];
",
        &["outer", "list", "method", "get", "set", "label", "$bound", "Route::get \"/a\"", "key"],
    );
}

#[test]
fn suites() {
    check_blocks(
        "php",
        "<?php «function f() {
    if ($a)«: b();» elseif ($c)«: d();» else«: e();» endif;
    foreach ($a->{'b'} as $c) «{ ?> } <?php }»
    return match ($a) «{ 1 => function () «{}» }»;
}»",
    );
}

#[test]
fn markup_and_strings() {
    check_words(
        "php",
        "<p> <?php $a = b'c' . \"{$d[\"e\"]}\"; # no ?> f <?= 1",
        "«<p>» k:<?php $a «c» «{$d[\"e\"]}» «f» n:1",
    );
    check_words("php", "<?php f(<<<A\n b $c\n AB\n A, <<<'D'\ne\nD, NULL);", "k:<?php f « b $c\n AB» «e» c:NULL");
    check_words("php", "it's no code", "«it's no code»");
}

#[test]
fn a_word_is_a_keyword_by_its_place() {
    check_words("php", "<?php $this->class = new \\B\\User(0b1);", "k:<?php k:$this class k:new B t:User n:0b1");
    check_words("php", "<?php IF ((int) self::NEW) f(array: int);", "k:<?php k:IF k:int k:self NEW f array int");
}
