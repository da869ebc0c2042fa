//! Names that would be markup, a command or a formula, if they did not stay text.

use serde_json::json;

use super::Sandbox;

pub const ODD_NAME: &str = r#"=1+1 <script>alert(1)</script> \input{x} ../$%#&_^~|"' São 中"#;

/// A file's name holds no slash.
pub const ODD_INSTANCE: &str = r"@<img src=x onerror=alert(1)>\end{document}&%";

/// Six locations whose best tour costs 12: the dock, a 3 by 4 triangle, and back.
const LOCATIONS: &str = "name,x,y,family,demand
Dock,0,0,depot,
<b>A1</b>,3,0,nuts & bolts,1
Far bolts,30,0,nuts & bolts,
Café,3,4,</text><script>alert(1)</script>,1
Far paint,0,40,</text><script>alert(1)</script>,
Farther paint,9,50,</text><script>alert(1)</script>,
";

/// Writes the instance, and returns the name of its file.
pub fn write_odd_instance(sandbox: &Sandbox) -> String {
    let file = format!("{ODD_INSTANCE}.csv");
    sandbox.write(&file, LOCATIONS);
    file
}

/// A campaign that proves that instance, in which everything has an odd name.
pub fn odd_campaign(sandbox: &Sandbox) -> String {
    let (name, file) = (json!(ODD_NAME), json!(write_odd_instance(sandbox)));
    format!("name = {name}\ninstances = [{file}]\n[[solver]]\nlabel = {name}\nmethod = 'pbc'\n")
}
