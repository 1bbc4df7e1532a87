//! The page of functions, methods and fields.

use rigbake_host::{Form, Member, members};

use super::markdown::{contents, parameter_rows, parameters, prose, table};

pub(super) fn page() -> String {
    let mut classes: Vec<_> = members().iter().map(|member| member.class).collect();
    classes.sort_by_key(|class| (!class.starts_with("rig"), *class != "Scene", *class));
    classes.dedup();
    let mut page = format!("`rig` is `require(\"rigbake\")`.\n\n{}", contents(classes.iter().copied()));
    for class in classes {
        let (fields, calls): (Vec<_>, Vec<_>) =
            members().iter().filter(|member| member.class == class).partition(|member| member.form == Form::Field);
        let rows: Vec<_> = fields
            .iter()
            .map(|field| [format!("`{}`", field.path()), format!("`{}`", field.returns), prose(field.doc)])
            .collect();
        page += &format!("## {class}\n\n{}", table(["Field", "Type", "Meaning"], &rows));
        page.extend(calls.into_iter().map(section));
    }
    page
}

fn section(member: &Member) -> String {
    let names: Vec<_> = member.params.iter().map(|param| &*param.name).collect();
    let returns = if member.returns.is_empty() { String::new() } else { format!(" Returns `{}`.", member.returns) };
    let table = parameters(&parameter_rows(&member.params));
    format!("### `{}({})`\n\n{}{returns}\n\n{table}", member.path(), names.join(", "), prose(member.doc))
}
