"""What headers and labels mean, in the main European languages. Words are kept without accents, in lower case."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal

Kind = Literal[
    "branch", "lot_type", "size", "demand", "quantity", "sales", "stock", "article", "colour", "code", "description",
    "dimension", "id", "name", "total", "statistic", "measure", "trait", "event", "filler",
]  # fmt: skip

WORDS: dict[Kind, str] = {
    "branch": """branch branches store stores shop shops outlet outlets location locations site sites door doors pos
        customer account plant destination filiale filialen filial fil laden geschaft markt standort haus betrieb werk
        kunde kunden verkaufsstelle niederlassung magasin magasins boutique boutiques succursale pdv tienda tiendas
        sucursal almacen negozio negozi pv loja lojas winkel winkels filiaal vestiging butik butikk butiker butiks
        myymala liike sklep sklepu salon oddzial prodejna prodejny pobocka obchod predajna uzlet bolt magazin magaza
        sube trgovina prodavaonica poslovnica botiga магазин магазина филиал καταστημα werks
        pointdevente puntodeventa puntovendita pontodevenda pointofsale""",
    "lot_type": "lottype lottypes lot pack packs prepack prepacks ratio assortment sortiment lottyp colis carton",
    "size": """size sizes sz grosse grossen groesse groessen gr taille tailles pointure talla tallas taglia taglie
        misura tamanho tamanhos tam maat maten storlek storrelse str koko rozmiar rozmiary velikost meret marime beden
        waist variable
        velicina размер розмір μεγεθος""",
    "dimension": "length inseam leg cup width lange laenge weite korbchen longueur bonnet largo copa lunghezza coppa",
    "demand": """demand demands forecast fcst need needs requirement required expected bedarf prognose nachfrage
        demande besoin besoins prevision previsions demanda pronostico domanda fabbisogno previsione procura previsao
        vraag behoefte behov efterfragan prognos kysynta ennuste popyt zapotrzebowanie prognoza poptavka kereslet
        cerere talep спрос потребность прогноз ζητηση""",
    "quantity": """quantity quantities qty qnty units unit pieces piece pcs pc pairs count piecesperlot menge stuck
        stueck stk anzahl stuckzahl paar quantite quantites qte unites cantidad cant unidades uds piezas quantita qta
        pezzi pz quantidade qtd qtde pecas aantal stuks hoeveelheid antal antall maara kpl ilosc sztuk szt mnozstvi
        pocet ks mennyiseg darab db cantitate buc adet miktar kolicina количество колво шт ποσοτητα""",
    "sales": """sales sold absatz verkauf verkauft abverkauf ventes vente vendu ventas venta vendite venduto vendas
        verkoop verkocht salg forsaljning myynti sprzedaz prodej продажи""",
    "stock": """stock stocks inventory onhand soh bestand lager lagerbestand existencias inventario giacenza scorta
        estoque voorraad varasto zapas zasoba keszlet stoc stok остаток""",
    "article": """article articles art style styles product products item items model reference ref material matnr artnr
        artikel modell produkt produit modele articulo producto modelo referencia estilo articolo prodotto modello
        artigo produto vare tuote artykul towar zbozi cikk termek articol produs urun артикул товар модель προιον""",
    "colour": """colour colours color colors colourway colorway farbe farb couleur coloris colore cor kleur farg farve
        farge vari kolor barva szin culoare renk цвет χρωμα""",
    "code": "sku ean gtin upc barcode plu ean13",
    "description": """description desc variant option category bezeichnung beschreibung variante libelle designation
        descripcion descrizione descricao omschrijving opis наименование""",
    "id": """id no nr num number code key nummer numero n codigo codice cod kod kode numer cislo szam номер код""",
    "name": "name names nom nombre nome naam namn navn nimi nazwa nazev nev nume название",
    "total": """total totals totale totali totales totaux totaal totalt totais tot ttl sum sums subtotal subtotals
        subtotale subtotaal grandtotal overall all summe summen gesamt insgesamt ergebnis gesamtergebnis zwischensumme
        teilergebnis alle ges somme cumul ensemble tous toutes suma todos todas somma tutti soma som eindtotaal summa
        ialt yhteensa razem ogolem lacznie celkem soucet spolu osszesen osszeg toplam ukupno skupaj итого всего сумма
        итог разом общо συνολο σ ∑""",
    "statistic": """average avg mean median min max minimum maximum share percent pct mix check difference diff
        durchschnitt mittelwert schnitt anteil differenz moyenne part media promedio gemiddelde srednia среднее""",
    "measure": """postcode postal zip zipcode plz postleitzahl cp cap cep psc postnummer postnr area sqm sqft m2 qm
        flache flaeche surface superficie oppervlakte powierzchnia price prices rrp cost costs value amount revenue
        turnover margin eur usd gbp chf preis vk ek uvp umsatz wert betrag prix ca montant valeur precio pvp importe
        prezzo valore importo fatturato preco valor prijs omzet pris cena wartosc цена rank ranking rang priority prio
        index idx unnamed row line lfd phone tel telefon fax latitude longitude lat lon lng footfall staff employees
        mitarbeiter capacity kapazitat weight gewicht population budget target ly py vorjahr lots sort floor opened""",
    "trait": """region regions city town country state district zone address street manager type format cluster grade
        tier class group range run curve scale profile brand supplier status currency gender ort stadt land gebiet
        bezirk adresse strasse typ klasse gruppe lauf marke lieferant ville pays ciudad pais provincia zona direccion
        citta regione paese indirizzo cidade regiao stad plaats regio miasto mesto город регион tipo grupo gruppo""",
    "event": """date day week wk month year period season time timestamp order invoice receipt transaction channel
        comment comments note notes remark remarks source datum tag woche kw monat jahr saison auftrag beleg bon kanal
        bemerkung kommentar notiz jour semaine mois annee commentaire remarque fecha semana mes ano comentario data
        settimana mese anno nota notas observaciones opmerking vecka tydzien uwagi дата""",
    "filler": "of de des du di del da do von van per par por in the general geral generale complessivo grand sub sous",
}
# 'Row Labels': what a pivot table calls its first column, whatever is in it. Mostly that is the branch.
PIVOT_CORNERS = (
    "rowlabels", "zeilenbeschriftungen", "etiquettesdelignes", "etiquetasdefila", "etichettediriga", "rotulosdelinha",
    "rijlabels", "radetiketter", "etykietywierszy",
)  # fmt: skip
KINDS: dict[str, Kind] = {word: kind for kind, words in WORDS.items() for word in words.split()}
KINDS.update(dict.fromkeys(PIVOT_CORNERS, "branch"))
EVERYDAY_TOTALS = {"all", "alle", "tous", "toutes", "todos", "todas", "tutti", "som", "ges", "tot", "somme", "ensemble"}
NEUTRAL_HEADERS = ("amount", "value", "wert", "valeur", "valor", "valore")
ALSO_NAMES = """outlet shop boutique markt salon haus laden werk max min media mix part check target cap line sort rang
    pris lon city stadt""".split()  # noqa: SIM905
PLAIN_LETTERS = str.maketrans({"ł": "l", "ø": "o", "ı": "i", "đ": "d", "æ": "ae", "%": " percent ", "#": " no "})
ENDINGS = ("grosse", "groesse", "menge", "flache", "preis", "summe", "umsatz", "nummer", "datum", "bestand", "gruppe")
# Where a header has words of several kinds, the first of these decides: 'Store size' is no size, 'Total qty' a total.
PRECEDENCE: tuple[Kind, ...] = (
    "statistic", "measure", "trait", "total", "code", "stock", "demand", "quantity", "size", "colour", "article",
    "branch", "sales", "lot_type", "dimension", "description", "event", "name", "id",
)  # fmt: skip


def folded(text: str) -> str:
    if text.isascii() and "%" not in text and "#" not in text:
        return text.lower()
    decomposed = unicodedata.normalize("NFKD", text).casefold().translate(PLAIN_LETTERS)
    return "".join(each for each in decomposed if not unicodedata.combining(each))


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    """The words of a header, with camel case and compounds such as 'Filialnummer' taken apart."""
    words = re.findall(r"[^\W_]+|∑", folded(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[:120])))
    if (joined := "".join(words)) in KINDS:
        return (joined,)
    return tuple(part for word in words for part in _parts(word))


def kinds_of(text: str) -> set[Kind]:
    return {KINDS[word] for word in words_of(text) if word in KINDS} - {"filler"}


def meaning(text: str) -> Kind | None:
    kinds = kinds_of(text)
    if {"branch", "size"} <= kinds:
        if not re.search(r"[/\\|]", text):
            return "measure"
        return next(KINDS[word] for word in words_of(text) if KINDS.get(word) in ("branch", "size"))
    return next((kind for kind in PRECEDENCE if kind in kinds), None)


def is_header_word(text: str) -> bool:
    """Whether all of the text is known words: 'Store no.', but neither 'Store 12' nor 'City Mall'."""
    return bool(kinds_of(text)) and all(word in KINDS for word in words_of(text))


def is_also_a_name(text: str) -> bool:
    """Whether a known word could as well be what a branch is called."""
    return folded(text) in ALSO_NAMES


@lru_cache(maxsize=4096)
def says_total(text: str) -> bool:
    """'Total' and 'Sum North' do; 'All stores' does, but 'All Saints' does not."""
    totals = {word for word in words_of(text) if KINDS.get(word) == "total"}
    return bool(totals - EVERYDAY_TOTALS or (totals and is_header_word(text)))


def _parts(word: str) -> tuple[str, ...]:
    if word in KINDS or len(word) < 6:
        return (word,)
    for cut in range(4, len(word) - 1):
        first, second = word[:cut], word[cut:]
        if second not in KINDS:
            continue
        for stem in (first, first.removesuffix("s"), first.removesuffix("n")):
            if len(stem) > 3 and stem in KINDS and (len(second) > 2 or KINDS[second] == "id"):
                return stem, second
    return next(((word.removesuffix(end), end) for end in ENDINGS if word.endswith(end)), (word,))
