//! Objects, as modules and stories use them.

use super::{Outcome, fault};
use crate::program::module::{Type, class_name};
use crate::program::{Address, Array, CallSite, Key, Name, Value};
use crate::runtime::loreline::Shape;
use crate::runtime::machine::Machine;
use crate::runtime::operators;

impl<'a> Machine<'a> {
    /// The key of an object's class. `member` is only for the error message.
    pub(super) fn class_of(&self, object: &Value, member: &str) -> Outcome<&Name> {
        match self.state.heap.get(object) {
            Some((Shape::Instance(class), _)) => Ok(class),
            _ => {
                Err(fault(format!("`nil` has no `{member}`"), "Make the object with `new` first."))
            }
        }
    }

    fn declared_field(&self, object: &Value, name: &str) -> Outcome<&'a (Type, Option<Value>)> {
        let (class, program) = (self.class_of(object, name)?.clone(), self.program);
        program.lineage(&class).find_map(|(_, class)| class.fields.get(name)).ok_or_else(|| {
            fault(format!("`{}` has no field `{name}`", class_name(&class)), "Check its spelling.")
        })
    }

    fn first_value(&mut self, (kind, given): &(Type, Option<Value>)) -> Outcome {
        given.clone().map_or_else(|| self.zero(kind), Ok)
    }

    pub(super) fn new_object(&mut self, class: &Name) -> Outcome {
        self.collect_garbage();
        let (program, mut fields) = (self.program, Array::default());
        let lineage = Vec::from_iter(program.lineage(class));
        for (name, field) in lineage.iter().rev().flat_map(|(_, class)| &class.fields) {
            fields.set(Key::Name(name.clone()), self.first_value(field)?)?;
        }
        self.allocate(Shape::Instance(class.clone()), fields)
    }

    /// An object from an older save may lack the field, which then has its initial value.
    pub(super) fn read_field(&mut self, object: &Value, name: &Name) -> Outcome {
        match self.state.heap.field(object, name) {
            Some(value) => Ok(value.clone()),
            None => self.first_value(self.declared_field(object, name)?),
        }
    }

    /// An item or a field, as a story reads it.
    pub(in crate::runtime) fn item_or_field(&self, whole: &Value, key: &Key) -> Option<Value> {
        let (Some((_, fields)), Key::Name(name)) = (self.state.heap.get(whole), key) else {
            return operators::item(whole, key);
        };
        fields.get(key).cloned().or_else(|| {
            let (kind, given) = self.declared_field(whole, name).ok()?;
            given.clone().or_else(|| kind.plain_zero())
        })
    }

    /// Sets what `keys` lead to from `whole` if that is inside an object, and tells whether it is.
    pub(in crate::runtime) fn set_in_object(
        &mut self,
        mut whole: Value,
        keys: &[Key],
        value: &Value,
    ) -> bool {
        let mut innermost = None;
        for (depth, key) in keys.iter().enumerate() {
            if let (Value::Ref(_), Key::Name(name)) = (&whole, key) {
                innermost = Some((whole.clone(), name, &keys[depth + 1..]));
            }
            whole = self.item_or_field(&whole, key).into();
        }
        let Some((object, name, inside)) = innermost else { return false };
        let mut set = || {
            let (kind, _) = self.declared_field(&object, name)?;
            let mut field = self.read_field(&object, name)?;
            field.set_at(inside, value.clone())?;
            let field = self.convert(field, kind)?;
            self.change_object(&object, &[Key::Name(name.clone())], field)
        };
        let outcome = set();
        self.or_raise(outcome);
        true
    }

    /// Starts a story's call of `OBJECT.method()`, and tells whether that is what `site` is.
    pub(in crate::runtime) fn call_on_object(
        &mut self,
        site: &CallSite,
        values: &mut Vec<Value>,
    ) -> bool {
        let program = self.program;
        let Some((path, name)) = site.function.as_ref().and_then(|it| it.rsplit_once('.')) else {
            return false;
        };
        if program.catalog.classes.is_empty() {
            return false;
        }
        let object = self.lookup(path).unwrap_or_default();
        let Ok(class) = self.class_of(&object, name).cloned() else {
            if site.builtin.is_some() || !program.catalog.has_method(name) {
                return false;
            }
            let message = format!("`{path}` holds no object here");
            self.push_result(Err(fault(message, "Set it to one that a module has made.")));
            return true;
        };
        let Some((section, method)) = program.method(&class, name) else {
            let message = format!("`{}` has no method `{name}`", class_name(&class));
            self.push_result(Err(fault(message, "Check its spelling.")));
            return true;
        };
        let (function, depth) = (&method.for_stories, self.state.callers.len());
        let entry = Address { section, offset: function.entry };
        self.call_function(function, entry, site, std::mem::take(values));
        if self.state.callers.len() > depth {
            self.state.frame.locals.insert(0, ("my".into(), object));
        }
        true
    }
}
