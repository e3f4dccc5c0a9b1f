//! Source data types as declarations of ECBPV: as they were written, and with a thunk for each field.

use super::data::{DataType, Field};
use super::display::{applied, surface_type};
use super::types::Passing;
use super::world::{DataNames, World};
use crate::kernel::DataId;
use crate::stack::deep;
use crate::syntax::{self, Decl, DeclKind, Ident, Span, TypeKind};

impl World {
    /// What the type is called in a translation that passes its fields in this way.
    pub(crate) fn names_of(&self, data: DataId, passing: Passing) -> Option<DataNames> {
        if passing != Passing::Value {
            return self.lazy.iter().rfind(|(own, _)| *own == data).map(|(_, names)| names.clone());
        }
        let data = self.data_type(data)?;
        Some(DataNames { ty: data.name, constructors: data.constructors.iter().map(|own| own.name).collect() })
    }

    pub(crate) fn declaration(&self, data: &DataType, passing: Passing) -> Option<Decl> {
        let names = self.names_of(data.id, passing)?;
        let constructors = data.constructors.iter().zip(names.constructors).map(|(own, name)| {
            let fields = own.fields.iter().map(|field| self.field_type(data, field, passing));
            Some((Ident::new(name), fields.collect::<Option<_>>()?))
        });
        let data = syntax::Data {
            name: Ident::new(names.ty),
            parameters: data.parameters.iter().copied().map(Ident::new).collect(),
            constructors: constructors.collect::<Option<_>>()?,
        };
        Some(Decl { span: Span::default(), kind: DeclKind::Data(data) })
    }

    /// A parameter of a lazy type stands for a thunk already, so that its effect can be any.
    fn field_type(&self, data: &DataType, field: &Field, passing: Passing) -> Option<syntax::Type> {
        let part = |part| deep(|| self.field_type(data, part, passing));
        let ty = match field {
            &Field::Parameter(position) => return Some(TypeKind::Named(data.parameters[position]).into()),
            Field::Base(ty) => surface_type(&ty.clone().with(self.top()), self, passing),
            Field::Formed(former, parts) => former.surface(part(&parts[0])?, part(&parts[1])?).into(),
            Field::Data(id, arguments) => {
                applied(self.names_of(*id, passing)?.ty, arguments.iter().map(part).collect::<Option<_>>()?).into()
            }
        };
        Some(if passing == Passing::Value { ty } else { TypeKind::Thunk(TypeKind::Returner(None, ty).into()).into() })
    }
}
