//! The published crates that `migrations` moves off mockall, and the defects to plant in them.

use crate::defects::Defect;
use crate::scratch::Scratch;

pub struct Crate {
    pub name: &'static str,
    pub version: &'static str,
    /// The features that its tests need.
    pub features: &'static str,
    /// Parts of the names of the files whose operators and literals are changed at random.
    watched: &'static [&'static str],
    /// Further defects, for code with few operators: a file, some text in it, and its replacement.
    listed: &'static [(&'static str, &'static str, &'static str)],
}

impl Crate {
    /// The move shifts the text of a file, but does not change the order of this list.
    pub fn defects(&self, project: &Scratch) -> Vec<Defect> {
        let listed = self
            .listed
            .iter()
            .map(|(file, right, wrong)| Defect::replacing(project, file, right, wrong));
        let is_watched =
            |defect: &Defect| self.watched.iter().any(|part| defect.file.contains(part));
        listed.chain(Defect::all_in(project).into_iter().filter(is_watched)).collect()
    }
}

const TEAM: &str = "src/repositories/team_member_repo.rs";
const NOTIFIER: &str = "src/communication/default_notifier.rs";
const PUBSUB: &str = "src/communication/default_pubsub.rs";

pub const CRATES: [Crate; 7] = [
    Crate {
        name: "git-mob-tool",
        version: "1.9.3",
        features: "",
        watched: &[],
        listed: &[
            (TEAM, "\"--get-regexp\"", "\"--get\""),
            (TEAM, "\"--unset-all\"", "\"--unset\""),
            (TEAM, "&full_key, team_member]", "team_member, &full_key]"),
            (TEAM, "\"--global\", &full_key])", "\"--local\", &full_key])"),
            ("src/commands/mob.rs", "mob_repo.clear()?;", ""),
        ],
    },
    Crate {
        name: "trippy-core",
        version: "0.13.0",
        features: "",
        watched: &["net/ipv", "net/source"],
        listed: &[],
    },
    Crate {
        name: "ltc681x",
        version: "0.6.2",
        features: "",
        watched: &["monitor", "spi", "pec15"],
        listed: &[],
    },
    Crate { name: "mcp2517", version: "0.4.1", features: "", watched: &["can.rs"], listed: &[] },
    Crate {
        name: "up-rust",
        version: "0.9.0",
        features: "usubscription,udiscovery,util",
        watched: &[],
        listed: &[
            (
                NOTIFIER,
                ".register_listener(topic, Some(&self.uri_provider.get_source_uri()),",
                ".register_listener(topic, None,",
            ),
            (NOTIFIER, "get_resource_uri(resource_id),", "get_resource_uri(resource_id + 1),"),
            (
                NOTIFIER,
                ".unregister_listener(topic,",
                ".unregister_listener(&self.uri_provider.get_source_uri(),",
            ),
            (
                PUBSUB,
                "self.invoke_unsubscribe(topic).await?;",
                "for _ in 0..2 { self.invoke_unsubscribe(topic).await?; }",
            ),
            (
                PUBSUB,
                "handler.on_subscription_change(topic.to_owned(), status.to_owned());",
                "let _ = (handler, status);",
            ),
        ],
    },
    Crate {
        name: "up-subscription",
        version: "0.1.3",
        features: "",
        watched: &[],
        listed: &[
            (
                "src/listeners/subscribe.rs",
                ".subscribe(subscription_request.clone())",
                ".subscribe(Default::default())",
            ),
            ("src/listeners/subscribe.rs", ".send(message)", ".send(msg)"),
            (
                "src/listeners/unsubscribe.rs",
                ".unsubscribe(unsubscribe_request.clone())",
                ".unsubscribe(Default::default())",
            ),
            (
                "src/listeners/fetch_subscribers.rs",
                "status.code.enum_value_or(UCode::UNKNOWN)",
                "UCode::OK",
            ),
            (
                "src/listeners/register_for_notifications.rs",
                ".register_for_notifications(notifications_request",
                ".unregister_for_notifications(notifications_request",
            ),
        ],
    },
    Crate {
        name: "tower-sessions-core",
        version: "0.15.0",
        features: "",
        watched: &[],
        listed: &[
            ("src/session_store.rs", "self.cache.create(record).await?;", ""),
            (
                "src/session_store.rs",
                "self.store.create(record).await?;",
                "for _ in 0..2 { self.store.create(record).await?; }",
            ),
            (
                "src/session_store.rs",
                "self.cache.delete(session_id);",
                "self.store.delete(session_id);",
            ),
            ("src/session.rs", ".delete(&old_session_id)", ".delete(&record_guard.id)"),
            ("src/session.rs", "self.store.save(&record_guard).await?;", ""),
        ],
    },
];
