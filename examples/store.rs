//! One suite, run against SQLite on disk and in memory. Each database is set up once, and torn
//! down after its last test: `cargo test --example store`.

use rusqlite::{Connection, OptionalExtension, Result};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

struct Store(Mutex<Connection>);

impl Store {
    fn open(file: Option<&Path>) -> Result<Self> {
        let connection = file.map_or_else(Connection::open_in_memory, Connection::open)?;
        connection.execute("CREATE TABLE stock (item TEXT PRIMARY KEY, count INTEGER)", [])?;
        Ok(Store(Mutex::new(connection)))
    }

    fn add(&self, item: &str, count: u32) -> Result<()> {
        let upsert =
            "INSERT INTO stock VALUES (?1, ?2) ON CONFLICT DO UPDATE SET count = count + ?2";
        self.connection().execute(upsert, (item, count)).map(drop)
    }

    fn count(&self, item: &str) -> Result<Option<u32>> {
        let query = "SELECT count FROM stock WHERE item = ?1";
        self.connection().query_row(query, [item], |row| row.get(0)).optional()
    }

    fn clear(&mut self) -> Result<()> {
        self.connection().execute("DELETE FROM stock", []).map(drop)
    }

    fn connection(&self) -> MutexGuard<'_, Connection> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn main() -> Result<()> {
    let mut store = Store::open(None)?;
    store.add("bolt", 3)?;
    println!("bolts: {:?}", store.count("bolt")?);
    store.clear()
}

#[cfg(test)]
enum Engine {
    Disk,
    Memory,
}

#[cfg(test)]
#[imposterize::suite(each(engine: Engine = [Engine::Disk, Engine::Memory]))]
mod store {
    use super::*;
    use tempfile::TempDir;

    /// Removed after the store that is in it has been closed.
    #[shared]
    fn folder() -> std::io::Result<TempDir> {
        TempDir::new()
    }

    #[shared]
    fn store(engine: &Engine, folder: &TempDir) -> Result<Store> {
        match engine {
            Engine::Disk => Store::open(Some(&folder.path().join("stock.db"))),
            Engine::Memory => Store::open(None),
        }
    }

    #[test]
    fn saves(store: &Store) -> Result<()> {
        store.add("bolt", 3)?;
        assert_eq!(store.count("bolt")?, Some(3));
        Ok(())
    }

    #[test]
    #[only_if_passing(saves)]
    fn adds_up(store: &Store) -> Result<()> {
        store.add("nut", 3)?;
        store.add("nut", 4)?;
        assert_eq!(store.count("nut")?, Some(7));
        Ok(())
    }

    /// `&mut` keeps the other tests away meanwhile.
    #[test]
    fn clears(store: &mut Store) -> Result<()> {
        store.add("washer", 1)?;
        store.clear()?;
        assert_eq!(store.count("washer")?, None);
        Ok(())
    }
}
