//! Knowing a folder that Python packages were installed into, by the small ones that nearly every library needs.

use std::path::Path;

use foldhash::{HashMap, HashSet};

use super::paths::is_among;

/// Nobody writes an adapter for one of these, so a team has no module of its own under such a name.
const COMMON_DEPENDENCIES: &str = "certifi chardet charset_normalizer dateutil idna markupsafe more_itertools pytz six \
    soupsieve typing_extensions webencodings zipp";
const LEAST_DEPENDENCIES: usize = 3;

/// `paths` are those of all the files of a tree, from its top. The top itself is never such a folder, as the team's code
/// lies there too.
pub fn folders_of_installed_packages<'a>(paths: impl Iterator<Item = &'a Path>) -> HashSet<&'a Path> {
    let mut dependencies: HashMap<&Path, usize> = HashMap::default();
    for path in paths.filter(|path| path.extension().is_some_and(|extension| extension == "py")) {
        let module = if path.ends_with("__init__.py") { path.parent().unwrap_or(path) } else { path };
        let is_common = module.file_stem().is_some_and(|name| is_among(&name.to_string_lossy(), COMMON_DEPENDENCIES));
        if let Some(folder) = module.parent().filter(|folder| is_common && !folder.as_os_str().is_empty()) {
            *dependencies.entry(folder).or_default() += 1;
        }
    }
    dependencies.into_iter().filter(|&(_, count)| count >= LEAST_DEPENDENCIES).map(|(folder, _)| folder).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn three_common_dependencies_mark_their_folder_unless_it_is_the_top() {
        let folders =
            |paths: &'static str| Vec::from_iter(folders_of_installed_packages(paths.split(' ').map(Path::new)));
        assert_eq!(folders("lib/six.py lib/idna/__init__.py lib/pytz/__init__.py shop/cart.py"), [Path::new("lib")]);
        assert!(folders("lib/six.py lib/idna/__init__.py lib/idna/core.py lib/shop/__init__.py").is_empty());
        assert!(folders("six.py idna/__init__.py pytz/__init__.py").is_empty());
    }
}
