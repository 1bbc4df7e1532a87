//! The declaration of one function, method or field of the Lua interface.

use rigbake_rig::Fault;
use rigbake_rig::params::{Arg, Args, Param};

use super::Call;

/// How a script reaches a [`Member`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// `rig.load(…)`
    Function,
    /// `scene:node(…)`
    Method,
    /// `node.name`
    Field,
}

pub(crate) type Run = fn(&mut Call, &Args) -> Result<Arg, Fault>;

/// One function, method or field of the Lua interface.
#[non_exhaustive]
pub struct Member {
    /// A class such as `"Scene"` or, for a function, a table such as `"rig.shapes"`.
    pub class: &'static str,
    /// Within its class.
    pub name: &'static str,
    /// How a script reaches it.
    pub form: Form,
    /// What it does.
    pub doc: &'static str,
    /// In order.
    pub params: Vec<Param>,
    /// What it gives, as the Lua language server writes types; empty for nothing.
    pub returns: &'static str,
    pub(crate) run: Run,
}

impl Member {
    /// `path` is `"rig.load"` for a function, `"Scene:node"` for a method or `"Node.name"` for a field.
    /// Until it is given something to run, it is only documentation for a part that is written in Lua.
    pub(crate) fn new(path: &'static str, doc: &'static str) -> Self {
        let (class, name) = path.rsplit_once(['.', ':']).unwrap_or(("", path));
        let form = match (path.contains(':'), class.starts_with("rig")) {
            (true, _) => Form::Method,
            (false, true) => Form::Function,
            (false, false) => Form::Field,
        };
        Self { class, name, form, doc, params: Vec::new(), returns: "", run: |_, _| Ok(Arg::Nil) }
    }

    pub(crate) fn takes(mut self, param: Param) -> Self {
        self.params.push(param);
        self
    }

    pub(crate) fn gives(self, returns: &'static str) -> Self {
        Self { returns, ..self }
    }

    pub(crate) fn runs(self, run: Run) -> Self {
        Self { run, ..self }
    }

    /// As a script would usually write it, such as `scene:node`.
    pub fn path(&self) -> String {
        format!("{}{}{}", self.class.to_lowercase(), if self.form == Form::Method { ':' } else { '.' }, self.name)
    }
}
