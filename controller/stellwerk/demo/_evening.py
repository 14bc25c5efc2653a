"""The story that the demo plays on the packaged example."""

from stellwerk.demo._story_player import StoryPlayer, Waiting
from stellwerk.text import Message as M


def evening(player: StoryPlayer) -> Waiting:
    down, up = player.train("7001", "N5", 95), player.train("7002", "P1", 70)
    shunter = player.train("Köf", "Ls3", 45)
    shunter.driver.shunting = True

    player.tell(M("-- 7002 leaves Bstadt, and 7001 Fburg.", "-- 7002 fährt in Bstadt ab, 7001 in Fburg."))
    yield from player.do("clock rate 20; clock 17:27; train 7001 at Fburg; train 7002 at Bstadt")
    yield from player.do("say Darf Zug 7002 bis Adorf fahren?; press Bstadt P1 TF")
    up.run_to("SB")
    yield from player.do("say Darf Zug 7001 bis Adorf fahren?")
    yield from player.do("key issue ZF1 crew of 7001; key insert Fburg; press Fburg route; expect lamp LM5 on")
    yield from player.do("press Fburg consent; key remove Fburg")
    yield from player.run(down, "G11")
    yield from player.do("say Zug 7001 in Adorf.")
    yield from player.run(up, "SB")

    player.tell(
        M("-- They cross at Adorf. 7002 has an order to pass DF.", "-- Kreuzung in Adorf. 7002 hat Befehl für DF.")
    )
    yield from player.do("key insert Adorf; panel Adorf W12 right; expect point W12 right; order 7002 pass DF Adorf")
    up.driver.may_pass.add("DF")
    yield from player.run(up, "G12")
    yield from player.do("say Zug 7002 in Adorf.; say Darf Zug 7002 bis Fburg fahren?")
    yield from player.do("panel Adorf W11 left; expect point W11 left")
    yield from player.run(up, "SF")
    yield from player.do("key remove Adorf; route 60B G5; expect signal DF kennlicht")
    up.run_to("G5")

    player.tell(M("-- 7001 goes on through Bstadt's loop.", "-- 7001 fährt weiter, in Bstadt über Gleis 2."))
    yield from player.do("say Darf Zug 7001 bis Bstadt fahren?; press Bstadt A N2")
    yield from player.run(down, "G2")
    yield from player.do("say Zug 7001 in Bstadt.; say Darf Zug 7001 bis Cheim fahren?; press Bstadt N2 TC")
    down.run_to("G21")
    yield from player.run(up, "G5")
    yield from player.do("say Zug 7002 in Fburg.")

    player.tell(M("-- Behind it, the Köf pushes a wagon to G7.", "-- Dahinter schiebt die Köf einen Wagen nach G7."))
    yield from player.do("press Bstadt Ls3 A0")
    yield from player.run(shunter, "A0")
    shunter.turn_round()
    yield from player.do("shunt Ls1 G3")
    yield from player.run(shunter, "G3")
    yield from player.do("hand-over Yard; panel Yard W5 right; expect point W5 right")
    yield from player.run(shunter, "G7")
    player.tell(
        M(
            "-- G7 sees only locos. It stays occupied while the Köf is on dirt, and when only the wagon is left.",
            "-- G7 meldet nur Loks. Es bleibt besetzt, wenn die Köf keinen Kontakt hat und wenn nur der Wagen bleibt.",
        )
    )
    yield from player.stall(shunter, 3)
    shunter.uncouple(1, "Wagen")
    shunter.turn_round()
    yield from player.run(shunter, "G3")
    yield from player.do("expect section G7 occupied; take-back Yard")

    player.tell(
        M("-- At Cheim, 7001 is locked into the siding.", "-- In Cheim wird 7001 im Nebengleis eingeschlossen.")
    )
    yield from player.run(down, "G23")
    yield from player.do("say Zug 7001 in Cheim.")
    yield from player.do("key insert Gs23; throw Gs23 off; key insert W23; throw W23 right; expect point W23 right")
    yield from player.run(down, "G25")
    yield from player.do("throw W23 left; key remove W23; throw Gs23 on; key remove Gs23")
    yield from player.do("say Zug 7001 in Cheim in Gleis 25 abgestellt.; key return ZF1")
