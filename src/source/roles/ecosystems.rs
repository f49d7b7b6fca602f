//! Where frameworks and their tools put the files that a team does not write: libraries, bundles, scaffolds,
//! translations and migrations.

use super::paths::is_among;
use super::role::{Role, Verdict};
use super::translations::is_a_locale;

/// A path from the top of its repository, in lower case.
struct Place<'a> {
    whole: &'a str,
    folders: Vec<&'a str>,
    name: &'a str,
    /// The name up to its first dot.
    stem: &'a str,
    extension: &'a str,
    /// The name in its own case.
    written_name: &'a str,
}

struct Convention {
    role: Role,
    reason: &'static str,
    fits: fn(&Place<'_>) -> bool,
}

const CONVENTIONS: [Convention; 9] = [
    Convention { role: Role::Vendored, reason: "a build tool's wrapper", fits: is_a_wrapper },
    Convention { role: Role::Vendored, reason: "an installed library", fits: is_an_installed_library },
    Convention { role: Role::Migration, reason: "a database migration, by its path", fits: is_a_migration },
    Convention { role: Role::Generated, reason: "the name of a tool's output", fits: is_output },
    Convention { role: Role::Generated, reason: "a framework's scaffold", fits: is_a_scaffold },
    Convention { role: Role::Generated, reason: "a translation", fits: is_a_translation },
    Convention { role: Role::Test, reason: "data or helpers for tests", fits: is_for_tests },
    Convention { role: Role::Example, reason: "a preview, a story or a sample", fits: is_a_preview },
    Convention { role: Role::Example, reason: "a dated post", fits: is_a_post },
];

/// Each role that the path suggests.
pub fn verdicts(path: &str) -> Vec<Verdict> {
    let whole = path.to_ascii_lowercase();
    let mut folders: Vec<&str> = whole.split('/').collect();
    let name = folders.pop().unwrap_or_default();
    let stem = name.split('.').next().unwrap_or_default();
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    let written_name = &path[path.len() - name.len()..];
    let place = Place { whole: &whole, folders, name, stem, extension, written_name };
    let fitting = CONVENTIONS.iter().filter(|convention| (convention.fits)(&place));
    fitting.map(|convention| Verdict::new(convention.role, convention.reason)).collect()
}

impl Place<'_> {
    fn is_below(&self, folders: &str) -> bool {
        self.folders.iter().any(|folder| is_among(folder, folders))
    }

    /// Whether the path has one of these pieces, each of which is whole names, such as `windows/runner`.
    fn passes_through(&self, pieces: &str) -> bool {
        let is_whole = |at: usize, piece: &str| {
            let after = &self.whole[at + piece.len()..];
            (at == 0 || self.whole[..at].ends_with('/')) && (after.is_empty() || after.starts_with('/'))
        };
        pieces.split(' ').any(|piece| self.whole.match_indices(piece).any(|(at, _)| is_whole(at, piece)))
    }

    fn name_has(&self, pieces: &str) -> bool {
        pieces.split(' ').any(|piece| self.name.contains(piece))
    }

    fn is_for_browsers(&self) -> bool {
        is_among(self.extension, "js mjs css less scss html")
    }
}

fn is_a_wrapper(place: &Place<'_>) -> bool {
    const NAMES: &str = "mvnw gradlew grailsw activator mavenwrapperdownloader.java config.guess config.sub install-sh \
        ltmain.sh depcomp ylwrap test-driver dotnet-install.sh dotnet-install.ps1 get-pip.py ez_setup.py versioneer.py \
        cpplint.py wait-for-it.sh";
    is_among(place.name, NAMES) || place.passes_through("gradle/wrapper .mvn/wrapper eng/common")
}

/// The folders that a web server hands out as they are.
pub const SERVED: &str = "wwwroot static public assets webapp www htdocs";
/// Libraries that are commonly copied into such a folder. Each is a file's stem or a folder.
const LIBRARIES: &str = "jquery jquery-ui jqueryui modernizr mootools prototype scriptaculous lodash underscore backbone \
    knockout moment popper tinymce tiny_mce ckeditor codemirror mathjax katex summernote select2 datatables highlightjs \
    pdfjs ace-builds extjs font-awesome fontawesome fontello html5shiv swagger-ui jstoolbar leaflet";

fn is_an_installed_library(place: &Place<'_>) -> bool {
    const FOLDERS: &str = "jspm_packages web_modules .yarn godeps 3rd-party 3rd_party 3party vendored_parsers";
    if place.is_below(FOLDERS) {
        return true;
    }
    if !place.is_for_browsers() {
        return false;
    }
    // LibMan and Bower give each library a folder of its own.
    let is_in_a_library_folder =
        |[above, folder, _]: &[&str; 3]| is_among(above, SERVED) && is_among(folder, "lib libs libraries bower");
    let is_style = is_among(place.extension, "css less scss");
    let is_served = place.is_below(SERVED);
    let is_a_plugin = place.extension == "js" && place.name.starts_with("bootstrap-");
    let mut names = place.folders.iter().chain([&place.name]);
    place.folders.array_windows().any(is_in_a_library_folder)
        || place.passes_through("wwwroot/lib")
        || (is_served && (place.is_below(LIBRARIES) || is_among(place.stem, LIBRARIES)))
        || (is_served && is_a_plugin)
        || (is_served && names.any(|name| ends_with_a_version(name)))
        || (is_style && (place.is_below("bootstrap bourbon") || is_among(place.stem, "bootstrap normalize animate")))
}

/// As `leaflet-1.9.4` and `jquery-3.7.1.js` do.
fn ends_with_a_version(name: &str) -> bool {
    let Some((_, version)) = name.rsplit_once(['-', '@']) else { return false };
    let numbers = version.trim_start_matches('v').split('.');
    numbers.take_while(|number| number.parse::<u32>().is_ok()).count() >= 2
}

fn is_a_migration(place: &Place<'_>) -> bool {
    const SCHEMAS: &str = "db/schema.rb db/structure.sql repo/structure.sql migrations.go";
    let is_for_flyway = place.extension == "sql" && place.name.contains("__") && is_numbered(place.name);
    is_a_step_among_migrations(place)
        || is_for_flyway
        || is_named_by_its_time(place)
        || place.name_has(".up.sql .down.sql")
        || place.passes_through(SCHEMAS)
}

fn is_numbered(name: &str) -> bool {
    let name = name.trim_start_matches("version").trim_start_matches("migration").trim_start_matches(['v', 'm', '_']);
    name.starts_with(|first: char| first.is_ascii_digit())
}

/// The code that runs migrations lies in their folders too, but it has no number.
fn is_a_step_among_migrations(place: &Place<'_>) -> bool {
    const FOLDERS: &str = "migrations migration migrate migrates post_migrate drizzle changelog";
    let holds_migrations =
        |folder: &&str| is_among(folder, FOLDERS) || folder.ends_with("migrations") || *folder == "versions";
    let Some(at) = place.folders.iter().position(holds_migrations) else { return false };
    let is_for_alembic = place.extension == "py" && place.is_below("alembic migrations") && place.is_below("versions");
    let has_a_number = place.folders[at + 1..].iter().chain([&place.name]).any(|name| is_numbered(name));
    let is_a_step = place.extension == "sql" || has_a_number || place.stem.ends_with("modelsnapshot");
    is_for_alembic || (is_a_step && place.folders[at] != "versions")
}

/// Tasks that change data once are named like migrations, wherever they lie.
fn is_named_by_its_time(place: &Place<'_>) -> bool {
    let is_a_timestamp = |start: &str| start.len() == "20240131235959".len() && start.parse::<u64>().is_ok();
    let is_stamped = place.stem.split_once('_').is_some_and(|(start, _)| is_a_timestamp(start));
    let digits_blanked = place.stem.get(.."2024-01-31".len()).map(|date| date.replace(char::is_numeric, "0"));
    is_stamped || (place.extension == "sql" && digits_blanked.as_deref() == Some("0000-00-00"))
}

fn is_output(place: &Place<'_>) -> bool {
    const NAMES: &str = ".freezed. .mocks.dart .gr.dart .chopper.dart .pbgrpc. .pbjson. .pbenum. _pb.js _pb.ts _pb.d.ts \
        _pb.rb .bundle. .chunk. -min.js -min.css .umd. .g.i.cs .g.ts .feature.cs .assemblyinfo. _gen.go \
        _templ.go .sql.go bindata.go -vsdoc.js .intellisense.js _ide_helper generatedpluginregistrant \
        generated_plugin_registrant mockserviceworker.js firebase_options.dart .rtl.css -rtl.css";
    const FOLDERS: &str = "_generated autogen autogenerated auto-generated htmlcov lcov-report _site storybook-static \
        .next .nuxt .svelte-kit";
    const BUILDS: &str = "public/build public/packs public/bundles static/build static/bundles assets/builds";
    // Qt's tools put these before the name of the file that they start from.
    let is_from_qt =
        is_among(place.extension, "cpp") && ["moc_", "qrc_"].iter().any(|start| place.name.starts_with(start));
    let is_a_bundle = place.name.ends_with("bundle.js") || (place.is_for_browsers() && has_a_hash(place.written_name));
    let is_a_served_bundle = is_a_bundle && place.is_below(SERVED);
    // Below `src/main` a folder of this name may be a package, but no package holds pages or styles.
    let is_distributed = place.is_for_browsers() && place.is_below("dist");
    place.name_has(NAMES)
        || place.is_below(FOLDERS)
        || place.passes_through(BUILDS)
        || is_from_qt
        || is_a_served_bundle
        || is_distributed
}

/// As `main.3f2a9c1b.js` and `index-BxT9_kQ2.js` do, so that a browser can cache them for good.
fn has_a_hash(name: &str) -> bool {
    let Some(hash) = name.rsplit(['.', '-']).nth(1).filter(|hash| !name.starts_with(hash)) else { return false };
    let count = |is_counted: fn(&u8) -> bool| hash.bytes().filter(is_counted).count();
    let is_hexadecimal =
        count(u8::is_ascii_hexdigit) == hash.len() && (1..hash.len()).contains(&count(u8::is_ascii_digit));
    let is_jumbled = count(u8::is_ascii_uppercase) >= 2 && hash.len() - count(u8::is_ascii_lowercase) >= 3;
    (hash.len() >= 8 && is_hexadecimal) || (hash.len() == 8 && is_jumbled)
}

fn is_a_scaffold(place: &Place<'_>) -> bool {
    const PLACES: &str = "windows/runner windows/flutter linux/runner linux/flutter linux/my_application.cc \
        components/core_components.ex areas/identity/pages public/400.html public/404.html public/422.html \
        public/500.html public/406-unsupported-browser.html bin/bundle bin/update registerserviceworker.js \
        config/initializers/simple_form.rb config/initializers/simple_form_bootstrap.rb";
    place.passes_through(PLACES)
}

fn is_a_translation(place: &Place<'_>) -> bool {
    const FOLDERS: &str = "locale locales i18n l10n lang langs language languages translation translations intl nls";
    let is_for_a_locale = |at: usize| place.folders.get(at + 1).is_some_and(|folder| is_a_locale(folder));
    let folder = place.folders.iter().rposition(|folder| is_among(folder, FOLDERS));
    folder.is_some_and(|at| is_for_a_locale(at) || is_a_locale(place.stem))
        || place.stem.starts_with("app_localizations")
}

fn is_for_tests(place: &Place<'_>) -> bool {
    const FOLDERS: &str = "test_data test_utils test_helpers test_support test_driver test_fixtures testsupport \
        tests_e2e __snapshots__ __stubs__ playwright step_definitions";
    place.is_below(FOLDERS) || place.name_has(".e2e. .e2e-spec. .cy. .mock. .fixture. .fixtures. _fixtures.")
}

fn is_a_preview(place: &Place<'_>) -> bool {
    let holds_samples = |folder: &&str| folder.ends_with("-samples") || folder.ends_with("-sample");
    place.is_below(".storybook __stories__ playground")
        || place.name_has(".story.")
        || place.folders.iter().any(holds_samples)
}

/// Such a page is prose, which stays as it was published.
fn is_a_post(place: &Place<'_>) -> bool {
    let is_a_year = |word: &str| word.parse().is_ok_and(|year: u32| (1990..2100).contains(&year));
    let is_dated = place.whole.split(['/', '-', '_', '.']).any(is_a_year);
    place.extension == "html" && is_dated && place.is_below("blog posts _posts news articles archive archives")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_ecosystem_has_its_conventions_and_their_look_alikes_have_none() {
        for (role, paths) in [
            (None, "src/Database/Migrations/Migrator.php api/versions/v2/users.py src/lib/cart.js static/lib/cart.js"),
            (None, "resources/js/bootstrap.js src/lang/parser.rs src/i18n/index.ts src/moment.js app/migrate.py"),
            (None, "scripts/bootstrap-cluster.js static/bootstrap-overrides.css"),
            (Some(Role::Vendored), "core/mvnw Web/wwwroot/lib/pop/pop.js static/libs/a/a.css public/js/a-3.7.1.js"),
            (Some(Role::Vendored), "public/js/plugins/bootstrap-slider.js"),
            (Some(Role::Migration), "db/migrate/20240101_posts.rb alembic/versions/ab4_cart.py sql/V2__cart.sql"),
            (Some(Role::Migration), "db/V2.0.1__cart.sql DbScripts/2025-06-30_00_Carts.sql"),
            (Some(Role::Migration), "prisma/migrations/0_init/migration.sql Migrations/ShopModelSnapshot.cs"),
            (Some(Role::Migration), "lib/tasks/deployment/20220902180609_fill.rake db/data/20220902180609_fill.rb"),
            (None, "steps/01_load.py reports/20220902_sales.py src/abcdefghijklmn_a.py"),
            (Some(Role::Generated), "a.freezed.dart js/app.bundle.js css/site.rtl.css windows/runner/main.cpp"),
            (Some(Role::Generated), "lang/de/auth.php src/locales/pt-BR.ts lib/l10n/app_localizations_de.dart"),
            (Some(Role::Generated), "static/main.3f2a9c1b.js public/assets/index-BxT9_kQ2.js"),
            (None, "blog/post.html static/user-Settings.js static/app.defaced.js src/index-BxT9_kQ2.js"),
            (Some(Role::Example), "pages/blog/2024/11/sale.html _posts/2019-03-01-hello.html"),
            (
                Some(Role::Generated),
                "src/main/resources/static/dist/chart/index.html config/initializers/simple_form.rb",
            ),
            (Some(Role::Example), "jobs-samples/spring/src/main/java/Job.java"),
            (Some(Role::Test), "test_data/a.py tests_e2e/a.py src/cart.e2e-spec.ts"),
        ] {
            for path in paths.split(' ') {
                let found: Vec<Role> = verdicts(path).iter().map(|verdict| verdict.role).collect();
                assert_eq!(found, Vec::from_iter(role), "{path}");
            }
        }
    }
}
