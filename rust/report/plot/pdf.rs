//! A figure's SVG as PDF, with its font embedded, as publishers ask.

use std::sync::LazyLock;

use svg2pdf::usvg::{Options, Tree};
use svg2pdf::{ConversionError, ConversionOptions, PageOptions};

/// A font comes with the program, because a cluster may have none. The system's fonts supply only
/// the letters that it lacks.
static OPTIONS: LazyLock<Options> = LazyLock::new(|| {
    let mut options = Options::default();
    let fonts = options.fontdb_mut();
    fonts.load_font_data(dejavu::sans_condensed::regular().to_vec());
    fonts.load_system_fonts();
    options.font_resolver.select_font = Box::new(|_, fonts| Some(fonts.faces().next()?.id));
    options
});

pub fn pdf(svg: &str) -> Result<Vec<u8>, ConversionError> {
    let tree = Tree::from_str(svg, &OPTIONS).expect("our own SVG is sound");
    let page = PageOptions { dpi: OPTIONS.dpi };
    svg2pdf::to_pdf(&tree, ConversionOptions::default(), page)
}
