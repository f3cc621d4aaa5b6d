"""The part of a ledger that is about people: where each stands, whose a tag is, and what each is called."""

from bisect import insort
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import cast

from accountability_node.incident import events as h
from accountability_node.incident.events import ids
from accountability_node.incident.events.envelope import Event, is_a
from accountability_node.incident.events.names import plain
from accountability_node.incident.state.labels import TAG_DIGITS, mark, tag_label
from accountability_node.incident.state.shelf import AnyEvent, by_rank
from accountability_node.incident.state.standing import Standing, Trail, display_name, stand


class Persons:
    def __init__(self) -> None:
        self._trails: dict[str, Trail] = defaultdict(Trail)
        self._standings: dict[str, Standing] = {}
        self._stale: set[str] = set()
        self._tags: set[str] = set()
        self._labels: dict[str, h.Who] = {}
        self._wearers: dict[str, set[str]] = defaultdict(set)
        self._bearers: dict[str, set[str]] = defaultdict(set)
        self._aliases: dict[str, str] = {}
        self._added: dict[str, h.Who] = {}
        self._taps: dict[tuple[str, str, str], Event[h.AboutPerson]] = {}
        self._seen: dict[str, list[Event[h.Seen]]] = defaultdict(list)
        self._namings: list[Event[h.TagNamed]] = []
        self._names: dict[str, str] = {}
        self.renamings = 0
        """Goes up whenever a placement changes what someone who was already shown is called."""

    def _index_names(self, event: AnyEvent) -> None:
        """For any event but a placement."""
        body = event.body
        if who := getattr(body, "who", None):
            bearer = ids.of_tag(body.tag) if isinstance(body, h.LabelRead) else getattr(body, "person", "")
            self._bearers[plain(who.name)].add(bearer)
            self._names.clear()
        if isinstance(body, h.Amended) and body.who:
            self._added[body.person] = body.who
        elif is_a(event, h.TagNamed):
            self._namings.append(event)

    def _index_person(self, event: Event[h.AboutPerson]) -> None:
        person, reader = event.body.person, event.body.reader
        if reader:
            key = (event.boot, reader, person)
            self._taps[key] = max(self._taps.get(key, event), event, key=by_rank)
        if is_a(event, h.Placement):
            self._index_placement(event)
        elif is_a(event, h.Seen):
            insort(self._seen[event.body.during], event, key=by_rank)
            if event.body.places:
                self._trails[person].during[event.id] = event.body.during
                self._index_person(replace(cast(Event[h.AboutPerson], event), body=event.body.as_placement()))

    def _index_placement(self, event: Event[h.Placement]) -> None:
        person, who, trail = event.body.person, event.body.who, self._trails[event.body.person]
        known = trail.named_by.body.who if trail.named_by else None
        trail.add(event)
        self._stale.add(person)
        if who and who != known:
            self._bear(plain(who.name), person, renamed=known is not None)
        if not ids.is_tag(person):
            if event.body.tag:
                self._wearers[event.body.tag].add(person)
        elif person not in self._tags:
            self._tags.add(person)
            self._bear(person[-TAG_DIGITS:], person, renamed=False)

    def _bear(self, name: str, person: str, renamed: bool) -> None:
        self._bearers[name].add(person)
        self._names.clear()
        self.renamings += renamed or len(self._bearers[name]) > 1

    def _rename(self, namings: list[Event[h.TagNamed]], labels: list[Event[h.LabelRead]]) -> None:
        before = {*self._aliases, *self._aliases.values()}
        self._aliases, self._names = {}, {}
        for body in (event.body for event in namings if not ids.is_tag(event.body.person)):
            name, person = body.alias or ids.of_tag(body.tag), self.resolve(body.person)
            if name != person:  # Two posts may each have joined the same two, in opposite ways.
                self._aliases = {a: person if p == name else p for a, p in self._aliases.items()}
                self._aliases[name] = person
        self._labels = {ids.of_tag(event.body.tag): event.body.who for event in labels}
        self._stale |= before | self._tags | {*self._aliases, *self._aliases.values()}

    def resolve(self, person: str) -> str:
        """The id under which a person stands today: a named tag resolves to its owner."""
        return self._aliases.get(person, person)

    def standings(self) -> Mapping[str, Standing]:
        while self._stale:
            self._restand(self._stale.pop())
        return self._standings

    def standing(self, person: str) -> Standing | None:
        """A rig needs few people's, so the others' wait until something asks for them."""
        if self._aliases:
            return self.standings().get(self.resolve(person))
        if person in self._stale:
            self._stale.remove(person)
            self._restand(person)
        return self._standings.get(person)

    def _restand(self, person: str) -> None:
        self._standings.pop(person, None)
        person = self.resolve(person)
        aliases = [person, *(alias for alias, owner in self._aliases.items() if owner == person)]
        trails = [self._trails[each] for each in aliases if each in self._trails]
        if standing := stand(person, trails, self.who(person)):
            self._standings[person] = standing

    def unidentified(self) -> list[Standing]:
        return [found for tag in sorted(self._tags - self._aliases.keys()) if (found := self.standing(tag))]

    def who(self, person: str) -> h.Who | None:
        person = self.resolve(person)
        if ids.is_tag(person):
            return self._labels.get(person)
        placed = self._trails[person].named_by if person in self._trails else None
        told: list[Event[h.Placement | h.TagNamed]] = [placed] if placed else []
        told += [naming for naming in self._namings if naming.body.person == person]
        return max(told, key=by_rank).body.who if told else self._added.get(person)

    def name(self, person: str) -> str:
        """As every screen and report shows it, which is like nobody else's."""
        if person not in self._names:
            self._names[person] = self._name(person)
        return self._names[person]

    def _name(self, person: str) -> str:
        person, who = self.resolve(person), self.who(person)
        if who is None:
            batch = self._bearers.get(person[-TAG_DIGITS:], ()) if ids.is_tag(person) else ()
            unknown = [each for each in batch if ids.is_tag(self.resolve(each))]
            return f"Unknown tag {tag_label(person, unknown)}" if unknown else display_name(person, who)
        bearers = self._bearers.get(plain(who.name), ())
        namesakes = {
            each
            for each in map(self.resolve, bearers if len(bearers) > 1 else ())
            if (theirs := self.who(each)) and plain(theirs.name) == plain(who.name)
        }
        marked = replace(who, name=f"{who.name} ({mark(person, namesakes)})") if len(namesakes) > 1 else who
        return display_name(person, marked)

    def tags_worn(self) -> Mapping[str, set[str]]:
        return self._wearers

    def wearers(self, tag: str) -> set[str]:
        """The members and guests under whose ids a tag has been logged."""
        return self._wearers.get(tag, set())

    def last_tap(self, boot: str, reader: h.Reader, person: str) -> Event[h.AboutPerson] | None:
        return self._taps.get((boot, reader, person))

    def sightings(self, standing: Standing) -> list[Event[h.Seen]]:
        """Taps that were evidence only, made since the person last moved."""
        if not self._seen:
            return []
        return sorted((seen for head in standing.heads for seen in self._seen.get(head.id, ())), key=by_rank)
