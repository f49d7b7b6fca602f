//! The roles that the names of a file and its folders suggest in any ecosystem.
//!
//! Release 0.2.0 went by these lists, and its ceilings are checked by them. Setting one more file aside can raise the share
//! cloned, so a new name must hold only for [`Conventions::All`], as all those in `ecosystems.rs` do.

use super::role::{Conventions, Role, Verdict};

const VENDOR_FOLDERS: &str = "vendor vendors vendored _vendor third_party third-party thirdparty 3rdparty node_modules \
    bower_components site-packages pods carthage venv";
/// Products use these names too, so they count only at the top, and for the libraries in their subfolders.
const TOP_VENDOR_FOLDERS: &str = "deps extern external";
const GENERATED_FOLDERS: &str = "generated __generated__ generated-sources dist";
const GENERATED_NAMES: &str =
    ".pb. _pb2. _pb2_grpc. .g.dart .g.cs .designer. .generated. _generated. .gen. .min. zz_generated";
const TEST_FOLDERS: &str = "test tests __tests__ __mocks__ __fixtures__ testdata testsuite selftests fixtures mocks e2e \
    cypress testutil testutils testmocks testhelpers testfixtures bench benches benchmark benchmarks fuzz";
const TEST_NAMES: &str = "_test. _tests. .test. .tests. .test-d. .spec. _spec.rb .bench. _unittest. _mock.";
const TEST_STEMS: &str = "test tests conftest testutil testutils setuptests";
const EXAMPLE_FOLDERS: &str = "example examples sample samples demo demos doc docs documentation tutorial tutorials";

/// Whether a word is one of a `list`, which has spaces between its words.
pub fn is_among(word: &str, list: &str) -> bool {
    // Nearly every word is in no list, and the search for a substring says so much sooner than splitting does.
    list.contains(word) && list.split(' ').any(|known| known == word)
}

/// Whether a name's last word is one of these, as in `jvmTest`, `Shop.Tests` or `shop-tests`.
fn ends_with_word(name: &str, words: &str) -> bool {
    words.split(' ').any(|word| {
        let Some((before, last)) = name.len().checked_sub(word.len()).and_then(|at| name.split_at_checked(at)) else {
            return false;
        };
        let starts_a_word = last.starts_with(char::is_uppercase) || before.ends_with(['-', '_', '.', ' ']);
        last.eq_ignore_ascii_case(word) && starts_a_word
    })
}

/// Each role that the path suggests, perhaps more than once.
pub fn verdicts(path: &str, conventions: Conventions) -> Vec<Verdict> {
    let knows_all = conventions == Conventions::All;
    let mut folders: Vec<&str> = path.split('/').collect();
    let name = folders.pop().unwrap_or_default();
    let ((stem, extension), lower_name) = (name.rsplit_once('.').unwrap_or((name, "")), name.to_ascii_lowercase());
    let has_piece = |pieces: &str| pieces.split(' ').any(|piece| lower_name.contains(piece));
    // On the JVM, the folders below `src/main` are the names of packages, such as `com/example`.
    let is_main = |two: &[&str]| two[0] == "src" && (two[1] == "main" || two[1].ends_with("Main"));
    let packages = folders.windows(2).position(is_main);
    let first_package = packages.unwrap_or(folders.len());
    // Scripts and styles lie there too, and their libraries in the usual folders.
    if !(knows_all && is_among(extension, "js css")) {
        folders.truncate(first_package);
    }

    let mut verdicts = Vec::new();
    for (depth, &folder) in folders.iter().enumerate() {
        let mut note = |role: Role, applies: bool| {
            verdicts.extend(applies.then(|| Verdict::new(role, format!("the folder {folder}"))));
        };
        let (lower, is_package) = (folder.to_ascii_lowercase(), depth > 0 && is_among(folders[depth - 1], "com org"));
        note(Role::Vendored, is_among(&lower, VENDOR_FOLDERS));
        note(Role::Vendored, depth == 0 && folders.len() > 1 && is_among(&lower, TOP_VENDOR_FOLDERS));
        note(Role::Generated, is_among(&lower, GENERATED_FOLDERS));
        if depth >= first_package {
            continue;
        }
        note(Role::Test, is_among(&lower, TEST_FOLDERS) || ends_with_word(folder, "test tests"));
        note(Role::Test, knows_all && is_among(&lower, "unittests unit_tests"));
        note(Role::Example, knows_all && !is_package && ends_with_word(folder, "demo"));
        note(Role::Test, lower.contains('-') && lower.split('-').any(|word| is_among(word, "test tests testing")));
        note(Role::Test, folder.split_once(".Test").is_some_and(|(_, rest)| rest.starts_with(char::is_uppercase)));
        note(Role::Test, is_among(&lower, "spec specs") && is_among(extension, "rb lua js jsx ts tsx"));
        note(
            Role::Example,
            !is_package && (is_among(&lower, EXAMPLE_FOLDERS) || ends_with_word(folder, "example examples docs")),
        );
    }
    let mut note = |role: Role, applies: bool| verdicts.extend(applies.then(|| Verdict::new(role, "its name")));
    let names_tests_by_class = is_among(extension, "java kt cs php swift scala groovy") && packages.is_none();
    note(Role::Generated, has_piece(GENERATED_NAMES));
    note(
        Role::Test,
        has_piece(TEST_NAMES) || is_among(&stem.to_ascii_lowercase(), TEST_STEMS) && !names_tests_by_class,
    );
    note(Role::Test, stem.starts_with("test_") || stem.starts_with("test-"));
    note(Role::Test, names_tests_by_class && ends_with_word(stem, "test tests"));
    note(Role::Example, has_piece(".stories."));
    verdicts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn conventions_give_roles_and_their_look_alikes_do_not() {
        for (role, paths) in [
            (
                None,
                "src/latest/contest.go deps/deps.go app/src/main/java/com/example/ATest.java java/security/spec/Key.java",
            ),
            (None, "src/Testing/Assert.php flask/testing.py protest_march.py größe/ßßß.rs"),
            (
                Some(Role::Test),
                "unittests/a.html a_test.go a.spec.ts spec/a.rb src/jvmTest/A.kt Shop.Tests/A.cs CartTest.java src/a/tests.rs",
            ),
            (
                Some(Role::Test),
                "test_a.py conftest.py web-testing-support/src/main/A.kt src/__tests__/a.js A.TestKit/A.cs",
            ),
            (Some(Role::Generated), "a.pb.go a_pb2.py dist/a.js a.min.js Form.Designer.cs"),
            (Some(Role::Vendored), "vendor/a.go deps/lua/a.c web/node_modules/a/a.js Pods/A/A.swift"),
            (Some(Role::Vendored), "src/main/webapp/bower_components/a/a.js src/main/resources/static/vendor/a.css"),
            (None, "src/main/java/shop/vendor/Vendor.java src/main/webapp/docs/viewer.js"),
            (
                Some(Role::Example),
                "examples/a.rs dev-docs/conf.py Button.stories.tsx WatchExample/A.swift shop-demo/A.kt",
            ),
        ] {
            for path in paths.split(' ') {
                let mut found: Vec<Role> =
                    verdicts(path, Conventions::All).iter().map(|verdict| verdict.role).collect();
                found.dedup();
                assert_eq!(found, Vec::from_iter(role), "{path}");
            }
        }
    }

    #[test]
    fn the_basic_conventions_know_no_later_names() {
        for path in ["unittests/a.html", "shop-demo/A.kt", "src/main/resources/static/vendor/a.css"] {
            assert_eq!(verdicts(path, Conventions::Basic), [], "{path}");
        }
    }
}
