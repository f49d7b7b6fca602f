//! Signs that a file may not be the team's own, which are too weak to set it aside.
//!
//! A wrong role hides a team's copies from it, so the rules for roles are narrow, and most applications have some library
//! that none of them knows. A doubt only moves a family down the list. These rules can therefore be broad.

use std::path::Path;

use foldhash::HashSet;

use super::ecosystems::SERVED;
use super::paths::is_among;
use super::role::Verdict;

/// Teams keep their own code in `lib`, but seldom in these.
const LIBRARY_FOLDERS: &str = "libs libraries library";
/// In these languages, a library was long installed by copying it in.
const COPIED_IN: &str = "js php py";
const FOR_BROWSERS: &str = "js css html";

/// What a file's place suggests. `others` are all the files of its tree, and paths are from the top.
pub fn by_place(path: &Path, others: &HashSet<&Path>) -> Option<Verdict> {
    let extension = path.extension()?.to_str()?;
    let is_for_browsers = is_among(extension, FOR_BROWSERS);
    let reason = if is_for_browsers && others.contains(&*path.with_extension(format!("min.{extension}"))) {
        "it has a minified twin, as a published library does"
    } else if is_for_browsers && path.to_string_lossy().to_ascii_lowercase().contains("jquery") {
        "it is named like a plugin of jQuery"
    } else if is_among_libraries(path, extension) {
        "it lies in a folder for libraries"
    } else {
        return None;
    };
    Some(Verdict::doubt(reason))
}

/// Whether the last word of a folder's name is one of these, as that of `custom_libs` is `libs`.
fn is_named(folder: &Path, names: &str) -> bool {
    let name = folder.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    name.rsplit('_').next().is_some_and(|word| is_among(word, names))
}

fn is_among_libraries(path: &Path, extension: &str) -> bool {
    let is_for_browsers = is_among(extension, FOR_BROWSERS);
    let is_copied_in = is_among(extension, COPIED_IN);
    if !is_for_browsers && !is_copied_in {
        return false;
    }
    let is_served = |folder: &Path| is_for_browsers && folder.ancestors().any(|above| is_named(above, SERVED));
    let holds_scripts = |folder: &Path| is_named(folder, "lib libs") && is_served(folder);
    // In these, a library has a folder of its own, and the loose files are the team's.
    let holds_folders = |folder: &Path| {
        (is_copied_in && is_named(folder, LIBRARY_FOLDERS)) || (is_named(folder, "plugins") && is_served(folder))
    };
    path.ancestors().skip(1).any(holds_scripts) || path.ancestors().skip(2).any(holds_folders)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_place_among_libraries_raises_a_doubt_and_its_look_alikes_do_not() {
        let others: HashSet<&Path> = ["js/chart.js", "js/chart.min.js"].map(Path::new).into_iter().collect();
        for (is_doubted, paths) in [
            (true, "js/chart.js js/jQuery.slide.js libs/yaml/scan.py web/Library/rss/Feed.php static/js/lib/tabs.js"),
            (true, "public/plugins/cron/cron.js custom_libs/pdf/page.py"),
            (
                false,
                "js/cart.js libs/ui/src/cart.ts libs/ui/cart.html Library/Backend/Ftp.cs libs/helpers.py lib/api/socket.js",
            ),
            (false, "lib/static/cart.js plugins/shop/cart.js assets/js/plugins/cart.js"),
        ] {
            for path in paths.split(' ') {
                assert_eq!(by_place(Path::new(path), &others).is_some(), is_doubted, "{path}");
            }
        }
    }
}
