mod long;
mod programs;
mod properties;
mod recursion;

use crate::source::obligations::FORMS;
use crate::source::translation::{SHIPPED_TEXT, Translations, check_clauses, lost_effects};
use crate::syntax::{DeclKind, parse_script};

#[test]
fn every_shipped_clause_preserves_types() {
    let (declarations, errors) = parse_script(SHIPPED_TEXT);
    assert_eq!((declarations.len(), errors), (5, vec![]));
    for declaration in declarations {
        let DeclKind::Translation(translation) = declaration.kind else { panic!("not a translation") };
        let table = Translations::default().find(0, translation.name).unwrap();
        assert_eq!(check_clauses(&table, translation.name, false), []);
        assert_eq!(lost_effects(&table), None);
        assert_eq!(table.terms.len(), FORMS.len() - usize::from(table.name.as_str() == "cbn"));
    }
}
