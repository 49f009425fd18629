from ..presenting import Area

AREA = Area()
