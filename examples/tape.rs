//! Tests a shop against a real SQLite database once, and from then on against its recording.
//!
//! The tape is committed, so this replays. `IMPOSTERIZE_TAPE=record` records it again.

use imposterize::prelude::*;
use rusqlite::{Connection, OptionalExtension};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Product {
    name: String,
    price: f64,
    stock: u32,
}

/// `rusqlite::Error` has no serde impls, which matters only if a call returns one.
#[imposter(tape)]
trait Products {
    fn insert(&mut self, product: &Product) -> rusqlite::Result<i64>;
    fn find(&self, id: i64) -> rusqlite::Result<Option<Product>>;
    fn set_stock(&mut self, id: i64, stock: u32) -> rusqlite::Result<()>;
}

struct Database(Connection);

impl Database {
    fn open() -> Self {
        println!("Opening the database, to record the tape.");
        let connection = Connection::open_in_memory().expect("SQLite starts");
        connection
            .execute("CREATE TABLE products (name TEXT, price REAL, stock INTEGER)", ())
            .expect("the schema is valid");
        Database(connection)
    }
}

impl Products for Database {
    fn insert(&mut self, Product { name, price, stock }: &Product) -> rusqlite::Result<i64> {
        self.0.execute("INSERT INTO products VALUES (?, ?, ?)", (name, price, stock))?;
        Ok(self.0.last_insert_rowid())
    }

    fn find(&self, id: i64) -> rusqlite::Result<Option<Product>> {
        let product = |row: &rusqlite::Row<'_>| {
            Ok(Product { name: row.get(0)?, price: row.get(1)?, stock: row.get(2)? })
        };
        self.0.query_row("SELECT * FROM products WHERE rowid = ?", [id], product).optional()
    }

    fn set_stock(&mut self, id: i64, stock: u32) -> rusqlite::Result<()> {
        self.0.execute("UPDATE products SET stock = ? WHERE rowid = ?", (stock, id)).map(drop)
    }
}

/// The price, if there is enough in stock.
fn sell(products: &mut impl Products, id: i64, quantity: u32) -> rusqlite::Result<Option<f64>> {
    let Some(product) = products.find(id)?.filter(|product| product.stock >= quantity) else {
        return Ok(None);
    };
    products.set_stock(id, product.stock - quantity)?;
    Ok(Some(product.price * f64::from(quantity)))
}

fn sells_what_is_in_stock(products: &mut impl Products) -> rusqlite::Result<()> {
    let id = products.insert(&Product { name: "teapot".into(), price: 12.5, stock: 3 })?;
    assert_that!(sell(products, id, 2)?, Some(25.0));
    assert_that!(sell(products, id, 2)?, None);
    assert_that!(sell(products, id + 1, 1)?, None);
    Ok(())
}

fn main() -> rusqlite::Result<()> {
    sells_what_is_in_stock(&mut SpyProducts::taped("tests/tapes/products.jsonl", Database::open))?;
    println!("The shop sells only what is in stock.");
    Ok(())
}

/// The fixture is never recorded again: it stands for the tapes that users have stored.
#[test]
fn a_tape_of_format_version_1_replays_with_no_database() -> rusqlite::Result<()> {
    let connect = || -> Database { panic!("the fixture must not be recorded again") };
    sells_what_is_in_stock(&mut SpyProducts::taped("tests/tapes/version-1/products.jsonl", connect))
}
