//! A relay of TCP connections on loopback, which can lose their ends as a broken network does.

use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread::spawn;

pub struct Relay {
    pub port: u16,
    /// The client's and the server's side of each connection.
    connections: Arc<Mutex<Vec<[TcpStream; 2]>>>,
}

impl Relay {
    pub fn to(server: u16) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let relay =
            Self { port: listener.local_addr().unwrap().port(), connections: Arc::default() };
        let connections = Arc::downgrade(&relay.connections);
        spawn(move || {
            for client in listener.incoming() {
                let Some(connections) = connections.upgrade() else { return };
                let sides = [client.unwrap(), TcpStream::connect(("127.0.0.1", server)).unwrap()];
                for (from, to) in [(0, 1), (1, 0)] {
                    let [mut from, mut to] = [from, to].map(|at| sides[at].try_clone().unwrap());
                    spawn(move || std::io::copy(&mut from, &mut to));
                }
                connections.lock().unwrap().push(sides);
            }
        });
        relay
    }

    /// Ends every connection for the server, and tells no client. New ones work.
    pub fn lose_connections(&self) {
        for [_, server] in self.connections.lock().unwrap().iter() {
            server.shutdown(Shutdown::Both).ok();
        }
    }
}
